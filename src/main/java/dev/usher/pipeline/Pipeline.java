package dev.usher.pipeline;

import dev.usher.db.Database;
import dev.usher.db.Overtaken;
import dev.usher.db.Worker;
import dev.usher.journal.Journal;
import dev.usher.journal.Placed;
import dev.usher.journal.Quarantine;
import dev.usher.journal.Reader;
import dev.usher.json.BadInput;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One thread that applies the journal in batches, and does a slice of each due chore between them. A batch's effects
 * commit together with its position in the journal. An entry that cannot be applied is quarantined, and the rest go on.
 * Any number of nodes may run one: each step is decided inside its transaction.
 */
public final class Pipeline implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Pipeline.class);
    private static final Duration TICK = Duration.ofMillis(50);
    private static final Duration REST_AFTER_FAILURE = Duration.ofSeconds(5);

    private static final int BUSY_BATCH = 200;
    private static final int AMPLE_BATCH = 1000;
    /** Under load, since a larger batch writes fewer pages for each entry. */
    private static final Duration GATHER_FOR = Duration.ofMillis(40);

    private static final Duration BUSY_FOR = Duration.ofSeconds(1);
    /** Of work that can wait, which must also leave the lanes their turns. */
    private static final Duration REST_BETWEEN_SLICES = Duration.ofMillis(100);

    private final Database database;
    private final Journal journal;
    private final Reader reader;
    private final Stages stages;
    private final List<Chore> chores;
    private final Clock clock;
    private final Map<Chore, Long> failedAtNanos = new HashMap<>();
    private final Worker worker = new Worker("pipeline", TICK, this::step);
    private boolean choresLeft;
    private long busyUntilNanos = System.nanoTime();
    private long choresCheckedAt = System.nanoTime();

    public Pipeline(Database database, Journal journal, Stages stages, List<Chore> moreChores, Clock clock) {
        this.database = database;
        this.journal = journal;
        this.reader = journal.log().reader();
        this.stages = stages;
        this.chores =
                Stream.concat(stages.chores().stream(), moreChores.stream()).toList();
        this.clock = clock;
        worker.start();
    }

    private boolean step() {
        List<Placed> batch = reader.poll(choresLeft ? Duration.ZERO : TICK);
        if (batch.size() >= BUSY_BATCH) {
            busyUntilNanos = System.nanoTime() + BUSY_FOR.toNanos();
        }
        try {
            if (!batch.isEmpty()) {
                apply(batch);
                journal.applied();
            }
            reader.settle();
        } catch (Overtaken e) {
            LOG.debug(e.getMessage());
        }
        if (choresLeft || System.nanoTime() - choresCheckedAt >= TICK.toNanos()) {
            doChores();
        }
        if (batch.size() >= BUSY_BATCH && batch.size() < AMPLE_BATCH && !choresLeft) {
            LockSupport.parkNanos(GATHER_FOR.toNanos());
        }
        return true;
    }

    /** Halves a failing batch until the entry at fault stands alone. */
    private void apply(List<Placed> batch) {
        try {
            database.run(tx -> {
                reader.consume(tx, batch);
                stages.apply(tx, batch.stream().map(Placed::entry).toList(), clock.instant());
            });
        } catch (RuntimeException | StackOverflowError e) {
            if (e instanceof Overtaken || database.isOutage(e)) {
                throw e;
            }
            if (batch.size() > 1) {
                apply(batch.subList(0, batch.size() / 2));
                apply(batch.subList(batch.size() / 2, batch.size()));
            } else {
                quarantine(batch.get(0), e);
            }
        }
    }

    private void quarantine(Placed placed, Throwable cause) {
        database.run(tx -> {
            reader.consume(tx, List.of(placed));
            Quarantine.add(
                    tx,
                    placed.entry(),
                    cause instanceof BadInput
                            ? String.valueOf(cause.getMessage())
                            : "Usher failed on this entry: " + cause);
        });
        LOG.warn(
                "Journal entry {} could not be applied and is quarantined; see /admin/v1/quarantine",
                placed.position(),
                cause);
    }

    private void doChores() {
        Instant now = clock.instant();
        choresCheckedAt = System.nanoTime();
        choresLeft = false;
        boolean busy = busyUntilNanos - System.nanoTime() > 0;
        for (Chore chore : database.<List<Chore>>read(tx -> chores.stream()
                .filter(chore -> !(busy && chore.canWait())
                        && isRested(chore)
                        && chore.isDue().test(tx, now))
                .toList())) {
            boolean done = run(chore);
            if (chore.canWait()) {
                busyUntilNanos = System.nanoTime() + REST_BETWEEN_SLICES.toNanos();
            } else {
                choresLeft |= done;
            }
        }
    }

    /** A failing chore rests, so that it holds up neither the journal nor the other chores. */
    private boolean run(Chore chore) {
        try {
            database.run(tx -> chore.step().accept(tx, clock.instant()));
            return true;
        } catch (RuntimeException e) {
            LOG.error("The work on {} failed and will be tried again", chore.name(), e);
            failedAtNanos.put(chore, System.nanoTime());
            return false;
        }
    }

    private boolean isRested(Chore chore) {
        Long failedAt = failedAtNanos.get(chore);
        return failedAt == null || System.nanoTime() - failedAt > REST_AFTER_FAILURE.toNanos();
    }

    @Override
    public void close() {
        worker.close();
        reader.close();
    }
}
