package dev.usher.collect.batch;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.http.Call;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import java.util.Map;

/** The batch ingestion routes. */
public record BatchRoutes(ImportBatches batches) {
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
                .get(ONE, call -> Reply.ok(view(batches.get(call.path("id")))))
                .get(
                        "/data/foundation/catalog/batches/:id",
                        call -> Reply.ok(Map.of(call.path("id"), view(batches.get(call.path("id"))))));
        routes.marketer().post(ALL, this::create).post(ONE, this::act);
        routes.marketer()
                .withBodyLimit(ImportBatches.MAX_BYTES)
                .put(ONE + "/datasets/:datasetId/files/:name", this::upload);
    }

    private Reply create(Call call) {
        Fields body = call.fields();
        Fields format = body.objectOrEmpty("inputFormat");
        if (!format.optionalText("format").orElse("json").equalsIgnoreCase("json")) {
            throw format.bad("format", "must be json");
        }
        return Reply.json(
                201,
                view(batches.create(
                        body.text("datasetId", 128),
                        call.header("x-gw-ims-org-id").orElse(""))));
    }

    private Reply upload(Call call) {
        ImportBatch batch = batches.get(call.path("id"));
        if (!batch.datasetId().equals(call.path("datasetId"))) {
            throw new BadInput(
                    "The batch was created for the dataset \"" + batch.datasetId() + "\"; put that id in the path.");
        }
        if (call.path("name").length() > MAX_NAME_LENGTH) {
            throw new BadInput("The file's name is longer than " + MAX_NAME_LENGTH + " characters.");
        }
        batches.upload(batch.id(), call.path("name"), call.body());
        return Reply.empty(200);
    }

    private Reply act(Call call) {
        String id = call.path("id");
        return Reply.ok(view(
                switch (Fields.of(Json.object().put("action", call.requiredQuery("action")))
                        .choice("action", Action.class)) {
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
