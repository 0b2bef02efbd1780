package dev.usher.delivery;

import dev.usher.db.Tx;
import dev.usher.delivery.Delivery.Status;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Moves one source's deliveries between statuses, telling the source of each move in the same transaction. */
record Dispatch(Source source, Contents contents) {

    List<Contents.Packed> freeze(Target target, List<Batch> batches, Instant now) {
        // The lane works through them itself if the shared pool is taken, so another lane's slow template cannot hold
        // it up.
        return batches.parallelStream()
                .flatMap(batch -> Freezer.freeze(target, batch, now).stream())
                .map(contents::pack)
                .toList();
    }

    /** Returns what is ready to send, by sequence. */
    Map<Long, Frozen.Ready> open(
            Tx tx, List<Contents.Packed> parts, @Nullable String family, long edition, Instant now) {
        Map<Long, Frozen.Ready> opened = new HashMap<>();
        for (Contents.Packed part : parts) {
            Delivery delivery = Deliveries.insert(tx, source.id(), family, edition, part.frozen(), now);
            contents.insert(tx, delivery, part);
            if (part.frozen() instanceof Frozen.Unsendable unsendable) {
                park(tx, delivery, unsendable.reason(), now);
            } else if (part.frozen() instanceof Frozen.Ready ready) {
                opened.put(delivery.sequence(), ready);
            }
        }
        return opened;
    }

    void supersede(Tx tx, long sequence, String reason, Instant now) {
        supersede(tx, sequence, reason, now, source::requeue);
    }

    /** For one of the source's latest plan that is known never to have been attempted. */
    void withdraw(Tx tx, long sequence, String reason, Instant now) {
        supersede(tx, sequence, reason, now, source::withdraw);
    }

    private void supersede(Tx tx, long sequence, String reason, Instant now, BiConsumer<Tx, Batch> handBack) {
        Deliveries.open(tx, sequence).ifPresent(delivery -> {
            Deliveries.close(tx, delivery, Status.SUPERSEDED, reason, now);
            handBack.accept(tx, Contents.batch(tx, sequence));
            source.settled(tx, delivery);
        });
    }

    /** @param halves rendered ahead for a refused delivery that can be split; otherwise empty */
    void record(Tx tx, Delivery delivery, Verdict verdict, List<Contents.Packed> halves, Instant now) {
        if (verdict instanceof Verdict.Delivered) {
            Deliveries.close(tx, delivery, Status.DELIVERED, null, now);
        } else if (verdict instanceof Verdict.RetryAt retry) {
            Deliveries.retryAt(tx, delivery, retry.when(), retry.reason());
        } else if (verdict instanceof Verdict.Paused paused) {
            Deliveries.retryAt(tx, delivery, now, paused.reason());
            source.pause(tx, paused.reason(), paused.needsReconnect());
        } else if (verdict instanceof Verdict.Parked parked) {
            park(tx, delivery, parked.reason(), now);
        } else if (verdict instanceof Verdict.Refused refused) {
            if (halves.isEmpty() || Deliveries.refusalsWithoutSuccess(tx, delivery.family()) >= refused.patience()) {
                park(tx, delivery, refused.reason(), now);
            } else {
                Deliveries.close(tx, delivery, Status.SPLIT, refused.reason(), now);
                open(tx, halves, delivery.family(), delivery.edition(), now);
            }
        }
        source.settled(tx, delivery);
    }

    private void park(Tx tx, Delivery delivery, String reason, Instant now) {
        Deliveries.close(tx, delivery, Status.PARKED, reason, now);
        source.abandoned(tx, Contents.batch(tx, delivery.sequence()));
    }

    void replay(Tx tx, Delivery delivery, Instant now) {
        if (delivery.status() == Status.PARKED) {
            Deliveries.close(tx, delivery, Status.REPLAYED, delivery.reason(), now);
        }
        source.replay(tx, Contents.batch(tx, delivery.sequence()));
    }
}
