package dev.usher.audience;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.http.AdobeLists;
import dev.usher.http.Call;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import java.time.Clock;
import java.util.List;

/** Adobe's segment jobs. Audiences are live without them; one more evaluates every profile afresh. */
public record JobRoutes(Database database, Audiences audiences, Clock clock) {
    private static final String PATH = "/data/core/ups/segment/jobs";

    public void mount(Routes routes) {
        routes.viewer()
                .get(
                        PATH,
                        call -> database.read(tx ->
                                AdobeLists.children(call, withStatus(Jobs.recent(tx), call), job -> view(tx, job))))
                .get(PATH + "/:id", call -> database.read(tx -> Reply.ok(view(tx, get(tx, call.path("id"))))))
                .post(
                        PATH + "/bulk-get",
                        call -> database.read(tx ->
                                AdobeLists.bulk(call, id -> Jobs.find(tx, id).map(job -> view(tx, job)))));
        routes.marketer().post(PATH, this::start).delete(PATH + "/:id", call -> {
            database.run(tx -> Jobs.cancel(tx, get(tx, call.path("id")).id(), clock.instant()));
            return Reply.empty(204);
        });
    }

    private static List<Jobs.Job> withStatus(List<Jobs.Job> jobs, Call call) {
        return jobs.stream()
                .filter(job -> call.query("status")
                        .map(job.status().name()::equalsIgnoreCase)
                        .orElse(true))
                .toList();
    }

    private Reply start(Call call) {
        JsonNode json = call.json();
        Fields body = Fields.of(json.isArray() ? Json.object().set("segments", json) : json);
        List<String> asked = body.objects("segments").stream()
                .map(item -> item.text("segmentId"))
                .distinct()
                .toList();
        if (asked.isEmpty()) {
            throw new BadInput("The body must name audiences, as in [{\"segmentId\": \"...\"}].");
        }
        List<String> ids = (asked.contains("*")
                        ? audiences.all().stream()
                        : asked.stream().map(audiences::get))
                .map(Audience::id)
                .toList();
        return database.write(tx -> Reply.ok(view(tx, get(tx, Jobs.start(tx, ids, clock.instant())))));
    }

    private static Jobs.Job get(Tx tx, String id) {
        return Jobs.find(tx, id).orElseThrow(() -> Problem.notFound("segment job", id));
    }

    private static ObjectNode view(Tx tx, Jobs.Job job) {
        ObjectNode view = Json.object()
                .put("id", job.id())
                .put("status", job.status().name())
                .put("creationTime", job.createdAt().toEpochMilli())
                .put("updateTime", job.updatedAt().toEpochMilli());
        ArrayNode segments = view.putArray("segments");
        ArrayNode errors = view.putArray("errors");
        ObjectNode metrics =
                view.putObject("metrics").put("totalProfiles", job.total()).put("evaluatedProfiles", job.evaluated());
        ObjectNode sizes = metrics.putObject("segmentedProfileCounter");
        ObjectNode byStatus = metrics.putObject("segmentedProfileByStatusCounter");
        for (String id : job.audienceIds()) {
            long size = Sizes.of(tx, id);
            segments.addObject().put("segmentId", id);
            sizes.put(id, size);
            byStatus.putObject(id).put("realized", size);
            Audiences.lastError(tx, id)
                    .ifPresent(error -> errors.addObject().put("segmentId", id).put("msg", error));
        }
        return view;
    }
}
