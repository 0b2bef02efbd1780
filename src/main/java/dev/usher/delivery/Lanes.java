package dev.usher.delivery;

import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.http.Problem;
import dev.usher.outbound.Outbound;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/** The running lanes, one for each source. Thread-safe. */
public final class Lanes implements AutoCloseable {
    private static final int REPLAYED_PER_COMMIT = 20;

    private final Database database;
    private final Contents contents;
    private final Outbound outbound;
    private final Clock clock;
    private final Map<String, Lane> running = new ConcurrentHashMap<>();
    private final ExecutorService stopping = Executors.newCachedThreadPool();

    public Lanes(Database database, Contents contents, Outbound outbound, Clock clock) {
        this.database = database;
        this.contents = contents;
        this.outbound = outbound;
        this.clock = clock;
    }

    /** Does nothing if the source's lane is running. */
    public void start(Source source) {
        running.computeIfAbsent(source.id(), id -> new Lane(database, new Dispatch(source, contents), outbound, clock));
    }

    /** Tells a lane that its source has new work. */
    public void wake(String id) {
        find(id).ifPresent(Lane::wake);
    }

    /** Makes every waiting delivery due, and closes the circuit. */
    public void retryNow(Tx tx, String id) {
        Deliveries.retryAllNow(tx, id, clock.instant());
        tx.afterCommit(() -> find(id).ifPresent(Lane::reset));
    }

    /** Cancels a source's open and parked deliveries, and stops its lane. */
    public void end(Tx tx, String id) {
        Deliveries.cancelAll(tx, id, clock.instant());
        tx.afterCommit(() -> stop(id));
    }

    /** Closes an open delivery, and hands its items back to the source. */
    public void supersede(Tx tx, String id, long sequence, String reason) {
        find(id).ifPresent(lane -> lane.dispatch().supersede(tx, sequence, reason, clock.instant()));
    }

    private void stop(String id) {
        Optional.ofNullable(running.remove(id)).ifPresent(lane -> stopping.execute(lane::close));
    }

    public boolean isCircuitOpen(String id) {
        return find(id).filter(Lane::isCircuitOpen).isPresent();
    }

    /** Sends the delivery's profiles again, as they are today. */
    public void replay(String deliveryId) {
        database.run(tx -> {
            Delivery delivery = DeliveryFilter.get(tx, deliveryId);
            if (delivery.nextAttemptAt() != null) {
                throw Problem.conflict("This delivery is still being tried. To try it at once, resume its activation.");
            }
            if (!replay(tx, delivery)) {
                throw Problem.conflict("This delivery's activation was deleted, so it cannot be replayed.");
            }
        });
    }

    /** Replays the closed deliveries that match, and returns how many there were. */
    public int replay(DeliveryFilter filter) {
        int replayed = 0;
        List<Delivery> page = database.read(tx -> filter.before(tx, Long.MAX_VALUE, REPLAYED_PER_COMMIT));
        while (!page.isEmpty()) {
            List<Delivery> some = page;
            replayed += database.<Integer>write(tx -> (int) some.stream()
                    .filter(delivery -> delivery.nextAttemptAt() == null && replay(tx, delivery))
                    .count());
            page = database.read(
                    tx -> filter.before(tx, some.get(some.size() - 1).sequence(), REPLAYED_PER_COMMIT));
        }
        return replayed;
    }

    private boolean replay(Tx tx, Delivery delivery) {
        Optional<Lane> lane = find(delivery.activationId());
        lane.ifPresent(found -> found.dispatch().replay(tx, delivery, clock.instant()));
        return lane.isPresent();
    }

    private Optional<Lane> find(String id) {
        return Optional.ofNullable(running.get(id));
    }

    @Override
    public void close() {
        running.keySet().forEach(this::stop);
        stopping.shutdown();
        try {
            stopping.awaitTermination(1, TimeUnit.MINUTES);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
