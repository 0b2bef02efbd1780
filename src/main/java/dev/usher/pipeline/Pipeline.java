package dev.usher.pipeline;

import dev.usher.db.Database;
import dev.usher.db.Worker;
import dev.usher.journal.Journal;
import dev.usher.journal.Quarantine;
import dev.usher.json.BadInput;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One thread that applies the journal in batches, and does a slice of each due chore between them. A batch's effects
 * commit together with its removal from the journal. An entry that cannot be applied is quarantined, and the rest go on.
 */
public final class Pipeline implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Pipeline.class);
    private static final int BATCH = 500;
    private static final Duration TICK = Duration.ofMillis(50);
    private static final Duration REST_AFTER_FAILURE = Duration.ofSeconds(5);

    private final Database database;
    private final Journal journal;
    private final Stages stages;
    private final List<Chore> chores;
    private final Clock clock;
    private final Map<Chore, Long> failedAtNanos = new HashMap<>();
    private final Worker worker = new Worker("pipeline", TICK, this::step);

    public Pipeline(Database database, Journal journal, Stages stages, List<Chore> moreChores, Clock clock) {
        this.database = database;
        this.journal = journal;
        this.stages = stages;
        this.chores =
                Stream.concat(stages.chores().stream(), moreChores.stream()).toList();
        this.clock = clock;
        journal.onAppend(worker::wake);
        worker.start();
    }

    private boolean step() {
        Instant now = clock.instant();
        List<Journal.Stored> batch = database.read(tx -> journal.read(tx, BATCH));
        if (!batch.isEmpty()) {
            apply(batch);
        }
        boolean worked = !batch.isEmpty();
        for (Chore chore : database.<List<Chore>>read(tx -> chores.stream()
                .filter(chore -> isRested(chore) && chore.isDue().test(tx, now))
                .toList())) {
            worked |= run(chore);
        }
        return worked;
    }

    /** Halves a failing batch until the entry at fault stands alone. */
    private void apply(List<Journal.Stored> batch) {
        long last = batch.get(batch.size() - 1).position();
        try {
            database.run(tx -> {
                stages.apply(tx, batch.stream().map(Journal.Stored::entry).toList(), clock.instant());
                journal.consume(tx, last);
            });
        } catch (RuntimeException | StackOverflowError e) {
            if (database.isOutage(e)) {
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

    private void quarantine(Journal.Stored stored, Throwable cause) {
        LOG.warn(
                "Journal entry {} could not be applied and is quarantined; see /admin/v1/quarantine",
                stored.position(),
                cause);
        database.run(tx -> {
            Quarantine.add(
                    tx,
                    stored.entry(),
                    cause instanceof BadInput
                            ? String.valueOf(cause.getMessage())
                            : "Usher failed on this entry: " + cause);
            journal.consume(tx, stored.position());
        });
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
    }
}
