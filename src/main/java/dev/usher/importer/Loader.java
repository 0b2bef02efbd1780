package dev.usher.importer;

import static java.util.Objects.requireNonNullElse;

import dev.usher.dataset.Submission;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.db.Worker;
import dev.usher.journal.TableLog;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Feeds the rows of completed batches to the journal, a slice at a time and only while its backlog is short. A slice
 * commits with the job's place, so another node, or this one after a restart, goes on from there. It has a thread of
 * its own because parsing must not hold up the pipeline; the open file is only a cache.
 */
public final class Loader implements AutoCloseable {
    private static final int ROWS_PER_SLICE = 500;
    private static final long MAX_BACKLOG = 1000;
    private static final Duration LEASE = Duration.ofSeconds(30);

    private final Imports imports;

    private final String owner = UUID.randomUUID().toString();
    private final Worker worker = new Worker("import", Duration.ofMillis(200), this::step);
    private @Nullable Reading reading;
    private String openFileId = "";

    public Loader(Imports imports) {
        this.imports = imports;
        worker.start();
    }

    private boolean step() {
        Database database = imports.database();
        ImportJob job = database.<Optional<ImportJob>>read(tx -> tx.first(
                        "SELECT document FROM import_job WHERE status = 'PROCESSING' AND (owner = ? OR lease_until <= ?) ORDER BY created_at, id LIMIT 1",
                        row -> row.json("document", ImportJob.class),
                        owner,
                        database.isShared() ? imports.clock().millis() : Long.MAX_VALUE))
                .orElse(null);
        if (job == null) {
            closeFile();
            return false;
        }
        boolean finished = job.progress().file() == job.files().size();
        if (new TableLog(database).unprocessed() > (finished ? ROWS_PER_SLICE / 2 : MAX_BACKLOG)) {
            LockSupport.parkNanos(Duration.ofMillis(10).toNanos());
        } else if (finished) {
            commit(job, job.become(ImportJob.Status.SUCCESS, job.progress(), null), tx -> {});
        } else {
            try {
                database.refresh();
                load(job);
            } catch (RuntimeException e) {
                closeFile();
                if (database.isOutage(e)) {
                    throw e;
                }
                commit(
                        job,
                        job.become(
                                ImportJob.Status.FAILED,
                                job.progress(),
                                requireNonNullElse(e.getMessage(), e.toString())),
                        tx -> {});
            }
        }
        return true;
    }

    private void load(ImportJob job) {
        ImportJob.Progress before = job.progress();
        ImportJob.Upload upload = job.files().get(before.file());
        Reading file = open(job, upload);
        Instant now = imports.clock().instant();
        Slice slice = new Slice(now);
        boolean ended = false;
        while (!ended && file.rowsRead() < before.rows() + ROWS_PER_SLICE) {
            Source.Line line = file.next();
            ended = line == null;
            if (line != null && file.rowsRead() > before.rows()) {
                Submission row = new Submission(
                        job.datasetId(),
                        line.values(),
                        null,
                        new Submission.Place(job.id(), upload.name(), line.number()));
                if (!slice.convert(job, file.converter, row, line)) {
                    file.converter.optOutsIn(line, job.asOf()).ifPresent(slice::optOut);
                }
            }
        }
        long bytes = sizeOf(job.files().subList(0, before.file())) + (ended ? upload.bytes() : file.bytesRead.get());
        ImportJob.Progress after = new ImportJob.Progress(
                before.file() + (ended ? 1 : 0),
                ended ? 0 : file.rowsRead(),
                (int) (100 * bytes / sizeOf(job.files())),
                before.loaded() + slice.loaded(),
                before.refused() + slice.refused());
        commit(job, job.become(ImportJob.Status.PROCESSING, after, null), slice::store);
    }

    private static long sizeOf(List<ImportJob.Upload> files) {
        return files.stream().mapToLong(ImportJob.Upload::bytes).sum();
    }

    private Reading open(ImportJob job, ImportJob.Upload upload) {
        if (reading == null
                || !openFileId.equals(upload.id())
                || reading.rowsRead() > job.progress().rows()) {
            closeFile();
            reading = new Reading(imports, job, job.progress().file());
            openFileId = upload.id();
        }
        return reading;
    }

    /** Does nothing if the job was aborted, or another node has moved it on. */
    private void commit(ImportJob before, ImportJob after, Consumer<Tx> effects) {
        imports.database().run(tx -> {
            if (Imports.find(tx, before.id()).filter(before::equals).isPresent()) {
                effects.accept(tx);
                Imports.save(tx, after);
                tx.update(
                        "UPDATE import_job SET owner = ?, lease_until = ? WHERE id = ?",
                        owner,
                        imports.clock().instant().plus(LEASE),
                        after.id());
            }
        });
    }

    private void closeFile() {
        if (reading != null) {
            reading.close();
            reading = null;
        }
    }

    @Override
    public void close() {
        worker.close();
        closeFile();
    }
}
