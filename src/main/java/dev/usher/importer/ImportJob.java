package dev.usher.importer;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.http.Problem;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A batch of files for one dataset.
 *
 * @param started null until it is completed, and in a job stored by release 0.1.0
 */
public record ImportJob(
        String id,
        String datasetId,
        Status status,
        ObjectNode options,
        List<Upload> files,
        Progress progress,
        @Nullable String error,
        Instant created,
        @Nullable Instant started) {
    public enum Status {
        /** Taking files. */
        LOADING,
        PROCESSING,
        SUCCESS,
        FAILED,
        ABORTED;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }

        public boolean isOpen() {
            return this == LOADING || this == PROCESSING;
        }
    }

    public record Upload(String id, String name, long bytes) {}

    /** @param rows how many of the present file's rows are dealt with */
    public record Progress(int file, long rows, int percent, long loaded, long refused) {}

    ImportOptions settings() {
        return new ImportOptions(Fields.of(options));
    }

    ImportJob with(ObjectNode newOptions, List<Upload> newFiles) {
        return new ImportJob(id, datasetId, status, newOptions, newFiles, progress, error, created, started);
    }

    ImportJob become(Status next, Progress reached, @Nullable String reason) {
        return new ImportJob(id, datasetId, next, options, files, reached, reason, created, started);
    }

    ImportJob start(Instant now) {
        return new ImportJob(id, datasetId, Status.PROCESSING, options, files, progress, null, created, now);
    }

    /** The moment that its files speak for. */
    Instant asOf() {
        return started == null ? created : started;
    }

    ImportJob require(Status needed, String toDo) {
        if (status != needed) {
            throw Problem.conflict(
                    "The batch's status is " + status + ", and it must be " + needed + " to " + toDo + ".");
        }
        return this;
    }

    /** In the shape of Adobe's batches. */
    public ObjectNode view() {
        ObjectNode view = Json.object()
                .put("id", id)
                .put("status", status.toString())
                .put("created", created.toEpochMilli())
                .put("percent", progress.percent());
        view.putArray("relatedObjects").addObject().put("type", "dataSet").put("id", datasetId);
        view.putObject("metrics")
                .put("inputFileCount", files.size())
                .put("inputRecordCount", progress.loaded() + progress.refused())
                .put("outputRecordCount", progress.loaded())
                .put("failedRecordCount", progress.refused());
        view.putArray("errors")
                .addAll(Stream.ofNullable(error)
                        .map(text -> Json.object().put("description", text))
                        .toList());
        return view.set("options", options);
    }
}
