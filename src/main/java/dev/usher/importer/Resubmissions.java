package dev.usher.importer;

import dev.usher.dataset.Dataset;
import dev.usher.dataset.DatasetRoutes;
import dev.usher.dataset.Refusals;
import dev.usher.dataset.Submission;
import dev.usher.db.Tx;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.journal.Entry;
import dev.usher.journal.TableLog;
import dev.usher.json.BadInput;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Sends refused records in again, under today's schema and mappings. One that fails again is kept again. */
public record Resubmissions(Imports imports) {
    private static final int PER_STEP = 500;

    public void mount(Routes routes) {
        routes.marketer()
                .post(
                        DatasetRoutes.OWN + "/refused/retry",
                        call -> Reply.json(202, Map.of("retried", retryAll(call.path("id")))));
    }

    public int retryAll(String datasetId) {
        Dataset dataset = imports.ingest().datasets().get(datasetId);
        long lastId = imports.database().read(Refusals::lastId);
        int total = 0;
        for (int count = PER_STEP; count == PER_STEP; total += count) {
            count = imports.database()
                    .write(tx -> retry(
                            tx,
                            dataset,
                            Refusals.after(tx, datasetId, "", 0, PER_STEP).stream()
                                    .filter(kept -> kept.id() <= lastId)
                                    .toList()));
        }
        return total;
    }

    private int retry(Tx tx, Dataset dataset, List<Refusals.Kept> kept) {
        Instant now = imports.clock().instant();
        List<Entry> entries = new ArrayList<>();
        List<Refusals.Refused> refused = new ArrayList<>();
        Map<String, Optional<Converter>> converters = new HashMap<>();
        for (Refusals.Kept one : kept) {
            Submission row = one.submission();
            Submission.Place place = row.place();
            if (place == null) {
                entries.add(row.entry(now));
                continue;
            }
            // A row that could not be read as a record names no field, and would fail the same way.
            converters
                    .computeIfAbsent(
                            place.batchId(),
                            id -> Imports.find(tx, id)
                                    .map(job -> new Converter(
                                            imports.ingest(),
                                            dataset,
                                            job.settings(),
                                            job.settings().conventions(false, imports.zone()))))
                    .filter(converter -> !one.path().isEmpty())
                    .ifPresentOrElse(
                            converter -> convert(
                                    converter,
                                    row,
                                    new Source.Line(place.line(), row.record(), null),
                                    now,
                                    entries,
                                    refused),
                            () -> refused.add(new Refusals.Refused(row, one.path(), one.reason())));
        }
        Refusals.remove(tx, kept.stream().map(Refusals.Kept::id).toList());
        Refusals.add(tx, refused, now);
        TableLog.insert(tx, entries);
        return kept.size();
    }

    /** Adds a file's row to one list or the other, and tells whether it was good. */
    static boolean convert(
            Converter converter,
            Submission row,
            Source.Line line,
            Instant now,
            List<Entry> entries,
            List<Refusals.Refused> refused) {
        try {
            entries.add(
                    Submission.of(row.datasetId(), converter.convert(line, now)).entry(now));
            return true;
        } catch (BadInput e) {
            refused.add(new Refusals.Refused(row, e.field(), converter.explain(e)));
            return false;
        }
    }
}
