package dev.usher.collect.edge;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.collect.Gateway;
import dev.usher.collect.Inbound;
import dev.usher.collect.MediaEventType;
import dev.usher.collect.edge.Visitor.Minting;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.profile.Consent;
import dev.usher.profile.Records;
import dev.usher.xdm.IdentityMap;
import dev.usher.xdm.ProfileRecord;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The routes under {@code /ee}, each also with a location hint in its path. */
public record EdgeRoutes(Gateway gateway, AudienceLookup lookup) {
    private static final String V1_DATASTREAM = "configId";
    private static final String V2_DATASTREAM = "datastreamId";

    public void mount() {
        for (String base : List.of("/ee", "/ee/:hint", "/ee-pre-prd")) {
            gateway.post(
                    base + "/va/v1/downloaded", EdgeProtocol.MEDIA, Gateway.BATCH_BODY_LIMIT, EdgeRoutes::downloaded);
            gateway.post(base + "/va/v1/:event", EdgeProtocol.MEDIA, Gateway.EVENT_BODY_LIMIT, EdgeRoutes::media);
            post(
                    base + "/v2/interact",
                    request -> interact(request, cookies(request, V2_DATASTREAM), "event", Minting.NEVER));
            post(
                    base + "/v2/collect",
                    request -> collect(request, cookies(request, V2_DATASTREAM), Minting.NEVER)
                            .map(handles -> accepted(request, handles)));
            post(
                    base + "/v1/interact",
                    request -> interact(request, cookies(request, V1_DATASTREAM), "events", Minting.ALWAYS));
            post(
                    base + "/v1/collect",
                    request -> collect(request, cookies(request, V1_DATASTREAM), Minting.AS_NEEDED)
                            .map(handles -> quiet(request, handles)));
            post(base + "/v1/identity/acquire", EdgeRoutes::acquire);
            post(base + "/v1/privacy/set-consent", EdgeRoutes::setConsent);
        }
    }

    private void post(String path, Function<Inbound, Future<Reply>> handler) {
        gateway.post(path, EdgeProtocol.NETWORK, Gateway.EVENT_BODY_LIMIT, handler);
    }

    private static Cookies cookies(Inbound request, String datastreamParameter) {
        request.enter(datastreamParameter);
        return new Cookies(request, request.call().fields());
    }

    private static List<Fields> events(Cookies cookies, String field) {
        if (cookies.isOptedOut()) {
            throw new Problem(
                    403,
                    "The consent cookie says that this viewer has opted out of collection, so nothing was stored.");
        }
        return EdgeEvents.in(cookies.body(), field);
    }

    /** All the events come from one device. */
    private Future<Reply> interact(Inbound request, Cookies cookies, String field, Minting minting) {
        Visitor visitor = new Visitor(cookies, minting);
        EdgeEvents events = new EdgeEvents(request, EdgeProtocol.NETWORK)
                .read(events(cookies, field), "", () -> visitor)
                .requireAny();
        visitor.write(events.handles());
        cookies.write(events.handles(), visitor.ecid(), null);
        return events.store()
                .compose(
                        position -> lookup.addTo(events.handles(), request.datastream(), events.identities(), position))
                .map(handles -> handles.reply(request));
    }

    /** The events may be those of many people, so an ECID that one of them has or gets must not spread to the rest. */
    private static Future<Handles> collect(Inbound request, Cookies cookies, Minting minting) {
        EdgeEvents events = new EdgeEvents(request, EdgeProtocol.NETWORK)
                .read(events(cookies, "events"), "", () -> new Visitor(cookies, minting))
                .requireAny();
        return events.store().map(events.handles());
    }

    private static Reply accepted(Inbound request, Handles handles) {
        boolean silent = request.call().query("silent").orElse("").equalsIgnoreCase("true");
        return silent || handles.hasErrors()
                ? quiet(request, handles)
                : Reply.json(202, Map.of("requestId", request.requestId()));
    }

    private static Reply quiet(Inbound request, Handles handles) {
        return handles.hasErrors() ? handles.reply(request) : Reply.empty(204);
    }

    private static Future<Reply> media(Inbound request) {
        String name = request.call().path("event");
        if (MediaEventType.ALL.stream().noneMatch(type -> type.name().equals(name))) {
            throw new Problem(
                    404,
                    "There is no media event \"" + name + "\". The events are "
                            + MediaEventType.ALL.stream()
                                    .map(MediaEventType::name)
                                    .collect(Collectors.joining(", ")) + ".");
        }
        Cookies cookies = cookies(request, V1_DATASTREAM);
        List<Fields> given = events(cookies, "events");
        List<Visitor> visitors = new ArrayList<>();
        EdgeEvents events = new EdgeEvents(request, EdgeProtocol.MEDIA).read(given, EdgeMedia.PREFIX + name, () -> {
            visitors.add(new Visitor(cookies, Minting.AS_NEEDED));
            return visitors.get(visitors.size() - 1);
        });
        if (!name.equals("sessionStart")) {
            return events.requireAny().store().map(stored -> quiet(request, events.handles()));
        }
        Optional<Visitor> first = visitors.stream().findFirst();
        first.ifPresent(visitor -> visitor.write(events.handles()));
        cookies.write(events.handles(), first.flatMap(Visitor::ecid), null);
        return events.store().map(stored -> events.handles().reply(request));
    }

    private static Future<Reply> downloaded(Inbound request) {
        Cookies cookies = cookies(request, V1_DATASTREAM);
        EdgeEvents events = new EdgeEvents(request, EdgeProtocol.MEDIA)
                .read(events(cookies, "events"), EdgeMedia.DOWNLOADED, () -> new Visitor(cookies, Minting.NEVER))
                .requireAny();
        return events.store().map(stored -> events.handles().reply(request));
    }

    private static Future<Reply> acquire(Inbound request) {
        Cookies cookies = cookies(request, V1_DATASTREAM);
        Visitor visitor = new Visitor(cookies, Minting.ALWAYS);
        visitor.identify(identityHolder(cookies.body()));
        return Future.succeededFuture(identified(request, cookies, visitor, null));
    }

    private static Future<Reply> setConsent(Inbound request) {
        Cookies cookies = cookies(request, V1_DATASTREAM);
        ConsentChoice choice = ConsentChoice.read(cookies.body());
        Fields holder = identityHolder(cookies.body());
        Visitor visitor = new Visitor(cookies, Minting.ALWAYS);
        visitor.identify(holder);
        ObjectNode xdm = Json.object().set(IdentityMap.FIELD, holder.value(IdentityMap.FIELD));
        request.add(
                Records.parse(
                        Fields.of(xdm.set(Consent.FIELD, choice.consents())),
                        ProfileRecord.DEFAULT_DATASET,
                        request.now()),
                "consent");
        boolean collects = choice.allowsCollection().orElse(!cookies.isOptedOut());
        return request.store().map(stored -> identified(request, cookies, visitor, collects));
    }

    private static Fields identityHolder(Fields body) {
        return body.has("xdm") && !body.has(IdentityMap.FIELD) ? body.object("xdm") : body;
    }

    private static Reply identified(Inbound request, Cookies cookies, Visitor visitor, @Nullable Boolean consent) {
        Handles handles = new Handles();
        visitor.write(handles);
        cookies.write(handles, visitor.ecid(), consent);
        return handles.reply(request);
    }
}
