package dev.usher.collect.mediacollection;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.collect.Datastream;
import dev.usher.collect.Gateway;
import dev.usher.collect.Inbound;
import dev.usher.collect.MediaEventType;
import dev.usher.collect.Protocol;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.media.Opening;
import dev.usher.media.PlayerEvent;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;

/** The Media Collection API's routes. Their traffic goes to the default datastream. */
public record CollectionRoutes(Gateway gateway) implements Protocol {
    private static final String SESSIONS = "/api/v1/sessions";

    public void mount() {
        gateway.post(SESSIONS + "/:id/events", this, Gateway.EVENT_BODY_LIMIT, CollectionRoutes::event);
        gateway.post(SESSIONS, this, Gateway.BATCH_BODY_LIMIT, CollectionRoutes::start);
        gateway.post("/api/v1/downloaded", this, Gateway.BATCH_BODY_LIMIT, request -> {
            request.enterDefault();
            return downloaded(request, playback(request.call().json()));
        });
        gateway.get(
                "/api/v1/schemas",
                this,
                request -> Reply.ok(
                        CollectionEvent.TYPES.stream().map(MediaEventType::name).toList()));
        gateway.get("/api/v1/schemas/:eventType", this, CollectionRoutes::schema);
    }

    @Override
    public String title() {
        return "Media Collection";
    }

    @Override
    public Reply refuse(Inbound request, Problem problem, Throwable cause) {
        return gateway.routes().failures().reply(cause instanceof BadInput ? cause : problem);
    }

    private static Future<Reply> start(Inbound request) {
        Datastream datastream = request.enterDefault();
        JsonNode json = request.call().json();
        if (json.isArray()) {
            List<CollectionEvent> events = playback(json);
            if (!events.get(0).params().flag(CollectionEvent.DOWNLOADED, false)) {
                throw events.get(0)
                        .params()
                        .bad(
                                CollectionEvent.DOWNLOADED,
                                "must be true when an array is sent here. /api/v1/downloaded takes an array without it.");
            }
            return downloaded(request, events);
        }
        if (request.call().body().length > Gateway.EVENT_BODY_LIMIT) {
            throw new Problem(
                    413,
                    "The body is larger than the limit of " + Gateway.EVENT_BODY_LIMIT / 1024 + " KB for one event.");
        }
        CollectionEvent start = CollectionEvent.read(Fields.of(json));
        if (!start.isStart()) {
            throw new BadInput(
                    "eventType", "must be sessionStart here; other events go to " + SESSIONS + "/{id}/events");
        }
        if (start.params().flag(CollectionEvent.DOWNLOADED, false)) {
            throw start.params()
                    .bad(
                            CollectionEvent.DOWNLOADED,
                            "cannot be true on an online session; send the whole playback to /api/v1/downloaded");
        }
        String id = request.playbackIds().random();
        request.open(
                id,
                start.opening(datastream.id(), Opening.Mode.ONLINE),
                List.of(start.event()),
                start.kind().name());
        return created(request, id);
    }

    private static Future<Reply> event(Inbound request) {
        request.enterDefault();
        CollectionEvent read = CollectionEvent.read(request.call().fields());
        if (read.isStart()) {
            throw new BadInput("eventType", "cannot be sessionStart here; a session starts at " + SESSIONS);
        }
        request.add(request.call().path("id"), read.event(), read.kind().name());
        return request.store().map(Reply.empty(204));
    }

    private static List<CollectionEvent> playback(JsonNode json) {
        if (!json.isArray() || json.isEmpty()) {
            throw new BadInput("The body must be an array of events, with sessionStart first.");
        }
        List<CollectionEvent> events = new ArrayList<>();
        for (int i = 0; i < json.size(); i++) {
            CollectionEvent read = CollectionEvent.read(Fields.of(json.get(i), "[" + i + "]"));
            if (read.isStart() != (i == 0)) {
                throw read.body()
                        .bad(
                                "eventType",
                                i == 0
                                        ? "must be sessionStart, as the first event"
                                        : "is a second sessionStart; send each playback in a request of its own");
            }
            events.add(read);
        }
        return events;
    }

    private static Future<Reply> downloaded(Inbound request, List<CollectionEvent> read) {
        Opening opening = read.get(0).opening(request.datastream().id(), Opening.Mode.DOWNLOADED);
        List<PlayerEvent> events = read.stream().map(CollectionEvent::event).toList();
        String id = request.playbackIds().ofDownloaded(opening, events);
        request.open(id, opening, events, "downloaded");
        return created(request, id);
    }

    private static Future<Reply> created(Inbound request, String id) {
        return request.store().map(Reply.empty(201).with("Location", SESSIONS + "/" + id));
    }

    private static Reply schema(Inbound request) {
        String name = request.call().path("eventType");
        return CollectionEvent.TYPES.stream()
                .filter(type -> type.name().equals(name))
                .findFirst()
                .map(type -> Reply.ok(CollectionSchemas.of(type)))
                .orElseThrow(
                        () -> new Problem(404, "There is no event type \"" + name + "\". /api/v1/schemas lists them."));
    }
}
