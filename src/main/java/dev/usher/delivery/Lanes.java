package dev.usher.delivery;

import dev.usher.cluster.Cluster;
import dev.usher.cluster.NodeRole;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.db.Worker;
import dev.usher.http.Problem;
import dev.usher.outbound.Outbound;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/** Every source, and the lanes that this node runs for its share of them. Thread-safe. */
public final class Lanes implements AutoCloseable {
    private static final int REPLAYED_PER_COMMIT = 20;

    private final Database database;
    private final Contents contents;
    private final Outbound outbound;
    private final Cluster cluster;
    private final Outcomes outcomes;
    private final Clock clock;
    private final Map<String, Dispatch> sources = new ConcurrentHashMap<>();
    private final Map<String, Lane> running = new ConcurrentHashMap<>();
    private final Set<String> draining = ConcurrentHashMap.newKeySet();
    private final ExecutorService stopping = Executors.newCachedThreadPool();
    private final Worker balancer = new Worker("lanes", Duration.ofMillis(500), this::balance);

    public Lanes(
            Database database, Contents contents, Outbound outbound, Cluster cluster, Outcomes outcomes, Clock clock) {
        this.outcomes = outcomes;
        this.database = database;
        this.contents = contents;
        this.outbound = outbound;
        this.cluster = cluster;
        this.clock = clock;
    }

    /** Has this node take its share. Without it, it only knows the sources. */
    public void startSending() {
        balancer.start();
    }

    /** Does nothing if the source is known. */
    public void add(Source source) {
        sources.putIfAbsent(source.id(), new Dispatch(source, contents));
        balancer.wake();
    }

    /** Forgets a source that is gone, and stops its lane. */
    public void remove(String id) {
        sources.remove(id);
        balancer.wake();
    }

    private boolean balance() {
        running.forEach((id, lane) -> {
            if (lane.isLost() || lane.dispatch() != sources.get(id)) {
                stop(id);
            }
        });
        int senders = cluster.size(NodeRole.SENDER);
        int share = (sources.size() + senders - 1) / senders;
        running.keySet().stream().skip(share).toList().forEach(this::stop);
        sources.forEach((id, dispatch) -> {
            if (running.size() < share && !running.containsKey(id) && !draining.contains(id)) {
                cluster.acquire(leaseName(id), Lane.LEASE_MARGIN)
                        .ifPresent(lease ->
                                running.put(id, new Lane(database, dispatch, lease, outbound, outcomes, clock)));
            }
        });
        return false;
    }

    private static String leaseName(String id) {
        return "lane " + id;
    }

    private void stop(String id) {
        Optional.ofNullable(running.remove(id)).ifPresent(lane -> {
            draining.add(id);
            stopping.submit(() -> {
                try {
                    lane.close();
                } finally {
                    draining.remove(id);
                }
            });
        });
    }

    /** Tells a lane on this node that its source has new work. One elsewhere finds out within its tick. */
    public void wake(String id) {
        lane(id).ifPresent(Lane::wake);
    }

    /** Has a lane on this node forget its past failures. */
    public void reset(String id) {
        lane(id).ifPresent(Lane::reset);
    }

    /** Makes every waiting delivery due, and closes the circuit. */
    public void retryNow(Tx tx, String id) {
        Deliveries.retryAllNow(tx, id, clock.instant());
        tx.afterCommit(() -> reset(id));
    }

    /** Cancels a source's open and parked deliveries, and forgets it. */
    public void end(Tx tx, String id) {
        Deliveries.cancelAll(tx, id, clock.instant());
        tx.afterCommit(() -> remove(id));
    }

    /** Closes an open delivery, and hands its items back to the source. */
    public void supersede(Tx tx, String id, long sequence, String reason) {
        source(id).ifPresent(dispatch -> dispatch.supersede(tx, sequence, reason, clock.instant()));
    }

    /** Waits until each lane on this node has nothing in flight and nothing that it could send now. */
    public void awaitQuiet(Duration patience) {
        CompletableFuture.allOf(running.values().stream().map(Lane::quiet).toArray(CompletableFuture<?>[]::new))
                .completeOnTimeout(null, patience.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }

    public boolean isCircuitOpen(Tx tx, String id) {
        return lane(id).map(Lane::isCircuitOpen)
                .orElseGet(() -> cluster.note(tx, leaseName(id)).equals(Lane.CIRCUIT_OPEN));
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
        Optional<Dispatch> dispatch = source(delivery.activationId());
        dispatch.ifPresent(found -> found.replay(tx, delivery, clock.instant()));
        return dispatch.isPresent();
    }

    private Optional<Dispatch> source(String id) {
        return Optional.ofNullable(sources.get(id));
    }

    private Optional<Lane> lane(String id) {
        return Optional.ofNullable(running.get(id));
    }

    @Override
    public void close() {
        balancer.close();
        running.keySet().forEach(this::stop);
        stopping.shutdown();
        try {
            stopping.awaitTermination(1, TimeUnit.MINUTES);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
