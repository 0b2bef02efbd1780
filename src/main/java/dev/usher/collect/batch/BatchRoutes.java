package dev.usher.collect.batch;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.http.BodyStream;
import dev.usher.http.Call;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.importer.ImportJob;
import dev.usher.importer.Imports;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import io.vertx.core.http.HttpMethod;
import java.util.Map;
import java.util.Optional;

/** The batch ingestion routes. A batch for a dataset of rows is an import; any other holds schedules. */
public record BatchRoutes(ImportBatches batches, Imports imports) {
    private static final String ALL = "/data/foundation/import/batches";
    private static final String ONE = ALL + "/:id";
    private static final int MAX_NAME_LENGTH = 256;

    private enum Action {
        COMPLETE,
        ABORT,
        FAIL,
        REVERT
    }

    public void mount(Routes routes) {
        routes.viewer()
                .get(ONE, call -> Reply.ok(view(call.path("id"))))
                .get(ONE + "/preview", call -> Reply.ok(imports.preview(call.path("id"))))
                .get(
                        "/data/foundation/catalog/batches/:id",
                        call -> Reply.ok(Map.of(call.path("id"), view(call.path("id")))));
        routes.marketer().post(ALL, this::create).post(ONE, this::act);
        routes.marketer()
                .put(
                        ONE + "/options",
                        call -> Reply.ok(imports.setOptions(call.path("id"), call.fields())
                                .view()))
                .streamed(HttpMethod.PUT, ONE + "/datasets/:datasetId/files/:name", this::upload);
    }

    private Reply create(Call call) {
        Fields body = call.fields();
        if (imports.takes(body.text("datasetId", 128))) {
            return Reply.json(
                    201,
                    imports.create(body.text("datasetId"), body.objectOrEmpty("options"))
                            .view());
        }
        Fields format = body.objectOrEmpty("inputFormat");
        if (!format.optionalText("format").orElse("json").equalsIgnoreCase("json")) {
            throw format.bad(
                    "format", "must be json for a schedule. For other files, datasetId must be the id of a dataset");
        }
        return Reply.json(
                201,
                view(batches.create(
                        body.text("datasetId", 128),
                        call.header("x-gw-ims-org-id").orElse(""))));
    }

    private Reply upload(Call call) {
        String id = call.path("id");
        Optional<ImportJob> job = imports.find(id);
        String datasetId =
                job.map(ImportJob::datasetId).orElseGet(() -> batches.get(id).datasetId());
        if (!datasetId.equals(call.path("datasetId"))) {
            throw new BadInput("The batch was created for the dataset \"" + datasetId + "\"; put that id in the path.");
        }
        if (call.path("name").length() > MAX_NAME_LENGTH) {
            throw new BadInput("The file's name is longer than " + MAX_NAME_LENGTH + " characters.");
        }
        if (job.isPresent()) {
            imports.upload(id, call.path("name"), BodyStream.of(call));
        } else {
            batches.upload(id, call.path("name"), schedule(call));
        }
        return Reply.empty(200);
    }

    private static byte[] schedule(Call call) {
        return BodyStream.upTo(call, ImportBatches.MAX_BYTES)
                .orElseThrow(() -> new Problem(
                        413,
                        "The file is larger than a schedule's limit of " + ImportBatches.MAX_BYTES / 1024 + " KB."));
    }

    private ObjectNode view(String id) {
        return imports.find(id).map(ImportJob::view).orElseGet(() -> view(batches.get(id)));
    }

    private Reply act(Call call) {
        String id = call.path("id");
        Action action = Fields.of(Json.object().put("action", call.requiredQuery("action")))
                .choice("action", Action.class);
        if (imports.find(id).isPresent()) {
            ImportJob job =
                    switch (action) {
                        case COMPLETE -> imports.complete(id);
                        case ABORT -> imports.giveUp(id, ImportJob.Status.ABORTED);
                        case FAIL -> imports.giveUp(id, ImportJob.Status.FAILED);
                        case REVERT ->
                            throw Problem.conflict("Only a schedule can be reverted. Import a corrected file instead.");
                    };
            return Reply.ok(job.view());
        }
        return Reply.ok(view(
                switch (action) {
                    case COMPLETE -> batches.complete(id);
                    case ABORT -> batches.giveUp(id, ImportBatch.Status.ABORTED);
                    case FAIL -> batches.giveUp(id, ImportBatch.Status.FAILED);
                    case REVERT -> batches.revert(id);
                }));
    }

    private static ObjectNode view(ImportBatch batch) {
        ObjectNode view = Json.object()
                .put("id", batch.id())
                .put("imsOrg", batch.orgId())
                .put("status", batch.status().toString())
                .put("created", batch.created().toEpochMilli())
                .put("updated", batch.updated().toEpochMilli())
                .put("version", "1.0.0");
        view.putArray("relatedObjects").addObject().put("type", "dataSet").put("id", batch.datasetId());
        view.putObject("metrics").put("inputFileCount", batch.sizes().size()).put("outputRecordCount", batch.records());
        return view;
    }
}
