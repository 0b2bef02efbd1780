package dev.usher.importer;

import dev.usher.dataset.Dataset;
import dev.usher.dataset.DatasetRoutes;
import dev.usher.dataset.Refusals;
import dev.usher.dataset.Submission;
import dev.usher.db.Tx;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Sends refused records in again, under today's schema and mappings. One that fails again is kept again. */
public record Resubmissions(Imports imports) {
    private static final int PER_STEP = 500;

    private record Origin(ImportJob job, Converter converter) {}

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
        Slice slice = new Slice(imports.clock().instant());
        Map<String, Optional<Origin>> origins = new HashMap<>();
        for (Refusals.Kept one : kept) {
            Submission row = one.submission();
            Submission.Place place = row.place();
            if (place == null) {
                slice.load(row);
                continue;
            }
            // A row that could not be read as a record names no field, and would fail the same way.
            origins.computeIfAbsent(place.batchId(), id -> Imports.find(tx, id).map(job -> origin(job, dataset)))
                    .filter(origin -> !one.path().isEmpty())
                    .ifPresentOrElse(
                            origin -> slice.convert(
                                    origin.job(),
                                    origin.converter(),
                                    row,
                                    new Source.Line(place.line(), row.record(), null)),
                            () -> slice.refuse(row, one.path(), one.reason()));
        }
        Refusals.remove(tx, kept.stream().map(Refusals.Kept::id).toList());
        slice.store(tx);
        return kept.size();
    }

    private Origin origin(ImportJob job, Dataset dataset) {
        ImportOptions settings = job.settings();
        return new Origin(
                job, new Converter(imports.ingest(), dataset, settings, settings.conventions(false, imports.zone())));
    }
}
