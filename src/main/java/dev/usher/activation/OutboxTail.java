package dev.usher.activation;

import dev.usher.db.Tx;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Live changes that wait behind a long queue. They are stored a batch to a row, so a destination that has stopped
 * answering costs the pipeline next to nothing. They join the outbox when its lane needs them or the pipeline has time.
 */
public record OutboxTail(String activationId) {
    private static final int PROFILES_PER_STEP = 1000;

    private record Marks(long sequence, Instant since, List<Long> profileIds) {}

    void add(Tx tx, Collection<Long> profileIds, Instant since) {
        StringBuilder ids = new StringBuilder(" ");
        profileIds.forEach(id -> ids.append(id.longValue()).append(' '));
        tx.update(
                "INSERT INTO outbox_tail (activation_id, since, profiles, profile_ids) VALUES (?, ?, ?, ?)",
                activationId,
                since,
                profileIds.size(),
                ids.toString());
    }

    boolean isEmpty(Tx tx) {
        return tx.number("SELECT 1 FROM outbox_tail WHERE activation_id = ? LIMIT 1", activationId) == 0;
    }

    /** A profile counts once for each change. */
    long count(Tx tx) {
        return tx.number("SELECT sum(profiles) FROM outbox_tail WHERE activation_id = ?", activationId);
    }

    boolean holds(Tx tx, long profileId) {
        return tx.number(
                        "SELECT 1 FROM outbox_tail WHERE activation_id = ? AND profile_ids LIKE ? LIMIT 1",
                        activationId,
                        "% " + profileId + " %")
                == 1;
    }

    /** Moves the oldest into the outbox, until this many have moved or none is left. */
    void advance(Tx tx, int profiles) {
        for (int moved = 0; moved < profiles; ) {
            Marks oldest = tx.first(
                            "SELECT * FROM outbox_tail WHERE activation_id = ? ORDER BY sequence LIMIT 1",
                            row -> new Marks(
                                    row.number("sequence"),
                                    row.instant("since"),
                                    Stream.of(row.text("profile_ids").strip().split(" "))
                                            .map(Long::valueOf)
                                            .toList()),
                            activationId)
                    .orElse(null);
            if (oldest == null) {
                return;
            }
            new Outbox(activationId).mark(tx, oldest.profileIds(), Outbox.Urgency.LIVE, oldest.since());
            tx.update("DELETE FROM outbox_tail WHERE sequence = ?", oldest.sequence());
            moved += oldest.profileIds().size();
        }
    }

    void deleteAll(Tx tx) {
        tx.update("DELETE FROM outbox_tail WHERE activation_id = ?", activationId);
    }

    /** The one with the oldest change. */
    public static Optional<OutboxTail> longestWaiting(Tx tx) {
        return tx.first(
                "SELECT activation_id FROM outbox_tail ORDER BY sequence LIMIT 1",
                row -> new OutboxTail(row.text("activation_id")));
    }

    public void advance(Tx tx) {
        advance(tx, PROFILES_PER_STEP);
    }
}
