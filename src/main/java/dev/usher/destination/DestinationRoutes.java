package dev.usher.destination;

import dev.usher.http.Call;
import dev.usher.http.Page;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.json.Fields;
import java.time.Clock;
import java.util.Map;

/** Destination SDK's authoring and template-testing routes, and Usher's own for previews and presets. */
public final class DestinationRoutes {
    public static final String AUTHORING = "/data/core/activation/authoring";

    private final Destinations destinations;
    private final Clock clock;
    private final Presets presets;

    public DestinationRoutes(Destinations destinations, Clock clock) {
        this.destinations = destinations;
        this.clock = clock;
        this.presets = new Presets(destinations);
    }

    public void register(Routes routes) {
        for (Kind kind : Kind.values()) {
            String all = AUTHORING + kind.path();
            String one = all + "/:id";
            routes.viewer()
                    .get(all, call -> Reply.ok(Map.of("items", destinations.list(kind))))
                    .get(one, call -> Reply.ok(destinations.get(kind, call.path("id"))));
            routes.admin()
                    .post(
                            all,
                            call -> Reply.ok(
                                    destinations.create(kind, call.fields().node())))
                    .put(
                            one,
                            call -> Reply.ok(destinations.replace(
                                    kind, call.path("id"), call.fields().node())))
                    .delete(one, call -> {
                        destinations.delete(kind, call.path("id"));
                        return Reply.ok(Map.of("instanceId", call.path("id")));
                    });
        }
        routes.viewer()
                .get(AUTHORING + "/testing/template/sample/:id", this::sampleTemplate)
                .post(AUTHORING + "/testing/template/render", this::render)
                .post("/admin/v1/render", call -> Reply.ok(Preview.of(call.fields(), clock.instant())))
                .get("/admin/v1/presets", call -> Reply.ok(Page.whole(presets.all())));
        routes.admin()
                .post(AUTHORING + "/destinations/publish", this::publish)
                .post(
                        "/admin/v1/presets/:name",
                        call -> Reply.json(201, presets.create(call.path("name"), call.fieldsOrEmpty())));
    }

    private Destination destination(String id) {
        return destinations.find(id).orElseThrow(() -> Problem.notFound("destination", id));
    }

    private Reply publish(Call call) {
        return Reply.json(201, destinations.publish(call.fields().text("destinationId")));
    }

    private Reply sampleTemplate(Call call) {
        boolean single = destination(call.path("id")).aggregation().isSingle();
        String template = Presets.bundled("templates/starter-" + (single ? "single" : "batch") + ".peb");
        return Reply.text(200, "text/plain; charset=utf-8", template);
    }

    private Reply render(Call call) {
        Fields request = call.fields();
        return Reply.ok(Preview.of(destination(request.text("destinationId")), request, clock.instant()));
    }
}
