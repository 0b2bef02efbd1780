package dev.usher.collect.batch;

import dev.usher.collect.batch.ImportBatch.Status;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.http.Problem;
import dev.usher.json.BadInput;
import dev.usher.json.Json;
import dev.usher.xdm.Ids;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/** Batches of schedules, from creation to completion. A step that is refused leaves the batch as it was. */
public record ImportBatches(Database database, ScheduleImporter importer, Duration retention, Clock clock) {
    public static final int MAX_BYTES = 16 * 1024 * 1024;
    private static final int MAX_FILES = 100;
    private static final Duration ABANDONED_AFTER = Duration.ofDays(7);

    /** All three steps for one file. */
    public ImportBatch load(String datasetId, String name, byte[] file) {
        String id = create(datasetId, "").id();
        try {
            upload(id, name, file);
            return complete(id);
        } catch (BadInput e) {
            giveUp(id, Status.FAILED);
            throw e;
        }
    }

    ImportBatch create(String datasetId, String orgId) {
        Instant now = clock.instant();
        ImportBatch batch = new ImportBatch(Ids.hex(), datasetId, orgId, Status.LOADING, now, now, Map.of(), 0, 0);
        return database.write(tx -> {
            dropOld(tx, now);
            return save(tx, batch);
        });
    }

    private void dropOld(Tx tx, Instant now) {
        List<String> old = tx.list(
                "DELETE FROM import_batch WHERE updated_at < ? OR (updated_at < ? AND id IN (SELECT batch_id FROM import_file)) RETURNING id",
                row -> row.text("id"),
                now.minus(retention),
                now.minus(ABANDONED_AFTER));
        tx.update("DELETE FROM import_file WHERE batch_id IN texts(?)", old);
    }

    public ImportBatch get(String id) {
        return database.read(tx -> get(tx, id));
    }

    private static ImportBatch get(Tx tx, String id) {
        return tx.first(
                        "SELECT document FROM import_batch WHERE id = ?",
                        row -> row.json("document", ImportBatch.class),
                        id)
                .orElseThrow(() -> Problem.notFound("batch", id));
    }

    /** A file replaces one of the same name. */
    void upload(String id, String name, byte[] file) {
        get(id).require(Status.LOADING, "take a file");
        importer.check(file);
        String content = Base64.getEncoder().encodeToString(file);
        database.run(tx -> {
            ImportBatch batch =
                    get(tx, id).require(Status.LOADING, "take a file").with(name, file.length, clock.instant());
            if (batch.sizes().size() > MAX_FILES
                    || batch.sizes().values().stream().mapToLong(size -> size).sum() > MAX_BYTES) {
                throw new Problem(
                        413,
                        "A batch holds up to " + MAX_FILES + " files and " + MAX_BYTES / 1024 / 1024
                                + " MB. Put this file in another.");
            }
            tx.update(
                    "INSERT INTO import_file (batch_id, name, content) VALUES (?, ?, ?) ON CONFLICT (batch_id, name) DO UPDATE SET content = excluded.content",
                    id,
                    name,
                    content);
            save(tx, batch);
        });
    }

    ImportBatch complete(String id) {
        ImportBatch before = get(id);
        if (before.status() == Status.SUCCESS) {
            return before;
        }
        before.require(Status.LOADING, "be completed");
        List<byte[]> files = database.read(tx -> tx.list(
                "SELECT content FROM import_file WHERE batch_id = ? ORDER BY name",
                row -> Base64.getDecoder().decode(row.text("content")),
                id));
        if (files.isEmpty()) {
            throw new BadInput("The batch has no files. Upload one before completing it.");
        }
        ScheduleImporter.Load load = importer.read(files);
        return database.write(tx -> {
            if (get(tx, id).require(Status.LOADING, "be completed").uploads() != before.uploads()) {
                throw Problem.conflict("A file was uploaded while the batch was being completed. Complete it again.");
            }
            return close(tx, before, Status.SUCCESS, load.store(tx, id, clock.instant()));
        });
    }

    ImportBatch giveUp(String id, Status status) {
        return database.write(tx -> {
            ImportBatch batch = get(tx, id);
            return batch.status() == status
                    ? batch
                    : close(
                            tx,
                            batch.require(Status.LOADING, "be given up; a completed one can be reverted"),
                            status,
                            0);
        });
    }

    public ImportBatch revert(String id) {
        return database.write(tx -> {
            ImportBatch batch = get(tx, id);
            if (batch.status() == Status.INACTIVE) {
                return batch;
            }
            importer.revert(tx, batch.require(Status.SUCCESS, "be reverted").id());
            return close(tx, batch, Status.INACTIVE, batch.records());
        });
    }

    private ImportBatch close(Tx tx, ImportBatch batch, Status status, int records) {
        tx.update("DELETE FROM import_file WHERE batch_id = ?", batch.id());
        return save(tx, batch.become(status, records, clock.instant()));
    }

    private static ImportBatch save(Tx tx, ImportBatch batch) {
        tx.update(
                "INSERT INTO import_batch (id, updated_at, document) VALUES (?, ?, ?) ON CONFLICT (id) DO UPDATE SET updated_at = excluded.updated_at, document = excluded.document",
                batch.id(),
                batch.updated(),
                Json.write(batch));
        return batch;
    }
}
