package dev.usher.collect.edge;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.collect.Inbound;
import dev.usher.http.Problem;
import dev.usher.journal.Mark;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.media.CustomMetadata;
import dev.usher.media.Opening;
import dev.usher.media.PlayerEvent;
import dev.usher.profile.Consent;
import dev.usher.xdm.Event;
import dev.usher.xdm.Identity;
import dev.usher.xdm.IdentityMap;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** Reads the events of one Edge request, of any kind, into what the request will store. Each stands or falls alone. */
final class EdgeEvents {
    private static final String PRIVATE_DATA = "_data";
    private static final int MAX_EVENTS = 1000;

    private final Inbound request;
    private final EdgeProtocol protocol;
    private final Handles handles = new Handles();
    private final List<RuntimeException> refusals = new ArrayList<>();
    private List<Identity> identities = List.of();
    private int accepted;

    EdgeEvents(Inbound request, EdgeProtocol protocol) {
        this.request = request;
        this.protocol = protocol;
    }

    /** The request's {@code events}, or its one {@code event}. */
    static List<Fields> in(Fields body, String expected) {
        List<Fields> events = body.has("event") ? List.of(body.object("event")) : body.objects("events");
        if (events.isEmpty() || events.size() > MAX_EVENTS) {
            throw body.has("events")
                    ? body.bad("events", "must hold from 1 to " + MAX_EVENTS + " events")
                    : body.bad(expected, "is required");
        }
        return events;
    }

    /** @param onlyType the one event type that the route takes; empty for any */
    EdgeEvents read(List<Fields> events, String onlyType, Supplier<Visitor> visitors) {
        for (int i = 0; i < events.size(); i++) {
            try {
                read(events.get(i), i, onlyType, visitors.get());
                accepted++;
            } catch (BadInput | Problem e) {
                refusals.add(e);
                ObjectNode error = protocol.error(
                        e instanceof Problem problem ? problem : new Problem(400, String.valueOf(e.getMessage())), e);
                error.withObjectProperty("report").put("eventIndex", i);
                handles.error(error);
            }
        }
        return this;
    }

    private void read(Fields event, int index, String onlyType, Visitor visitor) {
        Fields xdm = event.object("xdm");
        if (!onlyType.isEmpty() && !xdm.text("eventType").equals(onlyType)) {
            throw xdm.bad("eventType", "must be " + onlyType + " on this route");
        }
        if (xdm.has(PRIVATE_DATA)) {
            throw xdm.bad(
                    PRIVATE_DATA, "is in the wrong place; put it at " + event.pathOf(PRIVATE_DATA) + ", beside xdm");
        }
        Consent.check(xdm);
        String type = xdm.optionalText("eventType").orElse("");
        boolean isMedia = !onlyType.isEmpty()
                || type.equals(EdgeMedia.DOWNLOADED)
                || (type.startsWith(EdgeMedia.PREFIX) && xdm.has(EdgeMedia.COLLECTION));
        if (isMedia && event.has(CustomMetadata.FIELD)) {
            throw event.bad(
                    CustomMetadata.FIELD,
                    "is in the wrong place; put it at " + xdm.pathOf(EdgeMedia.COLLECTION) + "."
                            + CustomMetadata.FIELD);
        }
        Map<String, String> context = request.hasFeed() ? contextData(event) : Map.of();
        if (!isMedia) {
            identify(xdm, visitor);
            request.add(
                    Event.parse(xdm, request.now()),
                    event.node().get(event.has("data") ? "data" : PRIVATE_DATA),
                    context);
        } else if (type.equals(EdgeMedia.DOWNLOADED)) {
            downloaded(xdm, context, visitor);
        } else {
            media(xdm, EdgeMedia.event(xdm, context, request.now()), index, visitor);
        }
    }

    private void media(Fields xdm, PlayerEvent event, int index, Visitor visitor) {
        String type = xdm.text("eventType");
        if (event.type() != PlayerEvent.Type.SESSION_START) {
            request.add(xdm.object(EdgeMedia.COLLECTION).text("sessionID"), event, type);
            return;
        }
        Optional<String> eventId =
                xdm.optionalText("_id").or(() -> xdm.optionalText("@id")).filter(id -> !id.isBlank());
        identify(xdm, visitor);
        String datastreamId = request.datastream().id();
        String id = eventId.map(given -> request.playbackIds().derived(datastreamId, "start\n" + given))
                .orElseGet(request.playbackIds()::random);
        request.open(
                id,
                EdgeMedia.opening(
                        datastreamId, xdm.has("timestamp") ? Opening.Mode.ONLINE : Opening.Mode.UNTIMED, xdm, event),
                List.of(event),
                type);
        handles.add("media-analytics:new-session", index).addObject().put("sessionId", id);
    }

    private void downloaded(Fields xdm, Map<String, String> context, Visitor visitor) {
        List<PlayerEvent> events = EdgeMedia.downloaded(xdm, context);
        String datastreamId = request.datastream().id();
        // Named before an ECID is minted, which would differ when the upload is sent again.
        String id = request.playbackIds()
                .ofDownloaded(EdgeMedia.opening(datastreamId, Opening.Mode.DOWNLOADED, xdm, events.get(0)), events);
        identify(xdm, visitor);
        request.open(
                id,
                EdgeMedia.opening(datastreamId, Opening.Mode.DOWNLOADED, xdm, events.get(0)),
                events,
                EdgeMedia.DOWNLOADED);
    }

    private void identify(Fields xdm, Visitor visitor) {
        visitor.identify(xdm);
        identities = IdentityMap.read(xdm.node()).stream()
                .map(IdentityMap.Item::identity)
                .toList();
    }

    /** The Web SDK sends {@code data} where the Media Edge API has {@code _data}. Values become text. */
    private static Map<String, String> contextData(Fields event) {
        Map<String, String> context = new LinkedHashMap<>();
        for (String name : List.of("data", PRIVATE_DATA)) {
            event.node()
                    .path(name)
                    .at("/__adobe/analytics/contextData")
                    .properties()
                    .forEach(entry -> context.put(
                            entry.getKey(),
                            entry.getValue().isTextual()
                                    ? entry.getValue().asText()
                                    : entry.getValue().toString()));
        }
        return context;
    }

    /** Makes the whole request fail as its first event did, if every event was refused. */
    EdgeEvents requireAny() {
        if (accepted == 0) {
            throw refusals.get(0);
        }
        return this;
    }

    Future<Mark> store() {
        refusals.forEach(refusal -> request.refused(String.valueOf(refusal.getMessage())));
        return request.store();
    }

    Handles handles() {
        return handles;
    }

    /** Those of the last event that had any. */
    List<Identity> identities() {
        return identities;
    }
}
