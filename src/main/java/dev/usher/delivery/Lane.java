package dev.usher.delivery;

import static java.util.Objects.requireNonNull;

import dev.usher.cluster.Lease;
import dev.usher.db.Database;
import dev.usher.db.Overtaken;
import dev.usher.db.Tx;
import dev.usher.db.Worker;
import dev.usher.outbound.Outbound;
import io.vertx.core.Future;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends one source's deliveries. A lane has its own thread and connections, so a slow destination or template holds up
 * no other. That thread owns all the state here; finished attempts reach it through a queue. New work is frozen only
 * when it can be sent, so a backlog waits in the source, where newer state replaces older.
 *
 * <p>One node runs a lane at a time, under a lease. Each write checks the lease, and a request is sent only if the lease
 * outlasts its timeout, so no request of a former holder is still under way when the next begins.
 */
final class Lane implements AutoCloseable {
    static final Duration LEASE_MARGIN = Duration.ofSeconds(10);
    static final String CIRCUIT_OPEN = "circuit open";
    private static final Duration RENEW_EVERY = Duration.ofSeconds(2);
    private static final Logger LOG = LoggerFactory.getLogger(Lane.class);
    private static final Duration TICK = Duration.ofMillis(100);
    private static final Duration DRAIN_TIME = Duration.ofSeconds(5);
    private static final int MAX_OPEN = 1000;
    private static final int MAX_CONNECTIONS = 256;
    private static final String OVERTAKEN =
            "A profile in it left an audience while it waited, so a newer delivery replaces it.";

    private final Database database;
    private final Dispatch dispatch;
    private final Source source;
    private final Courier courier;
    private final Lease lease;
    private final Outcomes outcomes;
    private final Queue<CompletableFuture<Boolean>> awaitingQuiet = new ConcurrentLinkedQueue<>();
    private final Clock clock;
    private final Worker worker;
    private final Throttle throttle = new Throttle();
    private final Set<Long> inFlight = new HashSet<>();
    private final BlockingQueue<Finished> finished = new LinkedBlockingQueue<>();
    private final List<Finished> unrecorded = new ArrayList<>();
    private final AtomicBoolean resetAsked = new AtomicBoolean();
    private volatile boolean circuitOpen;
    private volatile boolean lost;

    private record Finished(Delivery delivery, Target target, Courier.Trip trip) {}

    private record Judged(Finished finished, Verdict verdict, List<Contents.Packed> halves) {}

    Lane(Database database, Dispatch dispatch, Lease lease, Outbound outbound, Outcomes outcomes, Clock clock) {
        this.outcomes = outcomes;
        this.lease = lease;
        this.database = database;
        this.dispatch = dispatch;
        this.source = dispatch.source();
        this.courier = new Courier(outbound.newSender(MAX_CONNECTIONS), clock, lease::left);
        this.clock = clock;
        this.worker = new Worker("lane " + source.id(), TICK, this::step);
        worker.start();
    }

    Dispatch dispatch() {
        return dispatch;
    }

    void wake() {
        worker.wake();
    }

    /** Forgets past failures. */
    void reset() {
        resetAsked.set(true);
        wake();
    }

    boolean isCircuitOpen() {
        return circuitOpen;
    }

    CompletableFuture<Boolean> quiet() {
        CompletableFuture<Boolean> waiter = new CompletableFuture<>();
        awaitingQuiet.add(waiter);
        wake();
        return waiter;
    }

    /** Whether another node has taken the lane over. */
    boolean isLost() {
        return lost;
    }

    private boolean step() {
        List<CompletableFuture<Boolean>> waiters = List.copyOf(awaitingQuiet);
        try {
            boolean worked = !lost && work();
            if (!worked && inFlight.isEmpty()) {
                waiters.forEach(waiter -> waiter.complete(true));
                awaitingQuiet.removeAll(waiters);
            }
            return worked;
        } catch (Overtaken e) {
            lost = true;
            return false;
        }
    }

    private void fenced(Consumer<Tx> work) {
        database.run(tx -> {
            lease.check(tx);
            work.accept(tx);
        });
    }

    private void keepLease(Duration timeout) {
        Duration term = timeout.plus(LEASE_MARGIN);
        if (lease.left().plus(RENEW_EVERY).compareTo(term) < 0 && !lease.renew(term, circuitOpen ? CIRCUIT_OPEN : "")) {
            throw new Overtaken(source.id());
        }
    }

    private boolean work() {
        recordFinished();
        if (resetAsked.getAndSet(false)) {
            throttle.reset();
        }
        circuitOpen = throttle.isOpen();
        Optional<Target> current = source.target();
        keepLease(current.map(target -> target.limits().timeout()).orElse(Duration.ZERO));
        Instant now = clock.instant();
        return current.map(target -> {
                    int room = throttle.room(target.limits(), inFlight.size(), now);
                    return room > 0 && (startDue(target, room, now) || freezeMore(target, now));
                })
                .orElse(false);
    }

    private boolean startDue(Target target, int room, Instant now) {
        List<Delivery> due =
                database
                        .<List<Delivery>>read(tx -> Deliveries.due(tx, source.id(), now, room + inFlight.size()))
                        .stream()
                        .filter(delivery -> !inFlight.contains(delivery.sequence()))
                        .limit(room)
                        .toList();
        for (Delivery delivery : due) {
            if (delivery.edition() != target.edition()) {
                fenced(tx -> dispatch.supersede(
                        tx,
                        delivery.sequence(),
                        "The destination or activation was edited while it waited, so it was rendered anew.",
                        now));
            } else if (hasWaited(delivery, now) && source.isOvertaken(batchOf(delivery), now)) {
                fenced(tx -> dispatch.supersede(tx, delivery.sequence(), OVERTAKEN, now));
            } else {
                start(target, delivery);
            }
        }
        return !due.isEmpty();
    }

    private static boolean hasWaited(Delivery delivery, Instant now) {
        return delivery.attempts() > 0 || delivery.createdAt().plus(TICK).isBefore(now);
    }

    private void start(Target target, Delivery delivery) {
        Frozen.Sealed stored = database.read(
                tx -> dispatch.contents().request(tx, delivery.sequence()).orElseThrow());
        Future<Courier.Trip> sending = courier.carry(target, delivery.id(), stored.request(), stored.secrets());
        inFlight.add(delivery.sequence());
        throttle.started(target.limits(), clock.instant());
        sending.onSuccess(trip -> {
            finished.add(new Finished(delivery, target, trip));
            wake();
        });
    }

    private boolean freezeMore(Target target, Instant now) {
        Optional<Source.Plan> found = database.<Long>read(tx -> Deliveries.countOpen(tx, source.id())) < MAX_OPEN
                ? source.plan(inFlight, now)
                : Optional.empty();
        found.ifPresent(plan -> {
            List<Contents.Packed> parts = dispatch.freeze(target, plan.batches(), now);
            fenced(tx -> {
                // An edit since the target was read would have this rendered by one edition and planned by another.
                if (source.target()
                                .filter(current -> current.edition() == target.edition())
                                .isPresent()
                        && plan.commit().test(tx)) {
                    dispatch.open(tx, parts, null, target.edition(), now);
                    plan.superseded().forEach(sequence -> dispatch.supersede(tx, sequence, OVERTAKEN, now));
                }
            });
        });
        return found.isPresent();
    }

    /** Attempts commit together with the state after them. They stay in hand until that has worked. */
    private void recordFinished() {
        finished.drainTo(unrecorded);
        if (unrecorded.isEmpty()) {
            return;
        }
        Instant now = clock.instant();
        List<Judged> all = unrecorded.stream().map(one -> judge(one, now)).toList();
        boolean wasOpen = throttle.isOpen();
        all.forEach(judged -> learnFrom(judged, now));
        fenced(tx -> {
            all.forEach(judged -> record(tx, judged, now));
            if (wasOpen && !throttle.isOpen() && !throttle.isHeld(now)) {
                Deliveries.retryAllNow(tx, source.id(), now);
            }
        });
        unrecorded.forEach(one -> inFlight.remove(one.delivery().sequence()));
        unrecorded.clear();
    }

    private Judged judge(Finished one, Instant now) {
        Attempt last = one.trip().last();
        Verdict verdict = last.response() != null
                ? Retries.JITTERED.judge(one.delivery(), last.response(), now)
                : Retries.JITTERED.judge(
                        one.delivery(), requireNonNull(one.trip().failure()), requireNonNull(last.error()), now);
        if (verdict instanceof Verdict.Refused) {
            Batch batch = batchOf(one.delivery());
            return new Judged(
                    one,
                    verdict,
                    batch.items().size() > 1 ? dispatch.freeze(one.target(), batch.halves(), now) : List.of());
        }
        return new Judged(one, verdict, List.of());
    }

    private void learnFrom(Judged judged, Instant now) {
        if (judged.verdict() instanceof Verdict.RetryAt retry) {
            throttle.failed(judged.finished().delivery().sequence(), retry, now);
        } else if (judged.finished().trip().last().response() != null) {
            throttle.closeCircuit();
        }
    }

    private void record(Tx tx, Judged judged, Instant now) {
        Finished one = judged.finished();
        // A delivery is no longer open if its activation was deleted meanwhile.
        Deliveries.open(tx, one.delivery().sequence()).ifPresent(delivery -> {
            Deliveries.addAttempts(tx, delivery, one.trip().attempts());
            Tally.of(delivery, one.trip().attempts(), one.target().usesOAuth2(), now)
                    .add(tx, source.id(), now);
            dispatch.record(tx, delivery, judged.verdict(), judged.halves(), now);
            tx.afterCommit(() -> outcomes.count(delivery, judged.verdict(), now));
            if (judged.verdict() instanceof Verdict.Paused paused) {
                LOG.warn("Activation {} is paused: {}", source.id(), paused.reason());
            }
        });
    }

    private Batch batchOf(Delivery delivery) {
        return database.read(tx -> dispatch.contents().batch(tx, delivery.sequence()));
    }

    /** Gives attempts under way a moment to finish. One that does not is made again at the next start. */
    @Override
    public void close() {
        worker.close();
        long deadline = System.nanoTime() + DRAIN_TIME.toNanos();
        try {
            while (!lost && unrecorded.size() < inFlight.size() && deadline - System.nanoTime() > 0) {
                Optional.ofNullable(finished.poll(deadline - System.nanoTime(), TimeUnit.NANOSECONDS))
                        .ifPresent(unrecorded::add);
            }
            recordFinished();
            if (inFlight.isEmpty()) {
                lease.release();
            }
        } catch (Overtaken e) {
            LOG.debug(e.getMessage());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            courier.sender().close();
        }
    }
}
