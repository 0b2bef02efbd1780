package dev.usher.collect.mediacollection;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.collect.MediaEventType;
import dev.usher.collect.MediaField;
import dev.usher.collect.PlayerIdentities;
import dev.usher.collect.PlayerTimes;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.media.CustomMetadata;
import dev.usher.media.Details;
import dev.usher.media.Opening;
import dev.usher.media.PlayerEvent;
import dev.usher.media.PlayerEvent.Type;
import dev.usher.xdm.Ecid;
import dev.usher.xdm.IdentityMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One event in the Media Collection API's form. */
record CollectionEvent(Fields body, MediaEventType kind, PlayerEvent event) {
    static final List<MediaEventType> TYPES = Stream.concat(
                    MediaEventType.ALL.stream(),
                    Stream.of(
                            MediaEventType.plain("stateStart", Type.STATES_UPDATE),
                            MediaEventType.plain("stateEnd", Type.STATES_UPDATE)))
            .toList();
    static final String STATE_NAME = "media.state.name";
    static final Pattern METADATA_NAME = Pattern.compile("[a-zA-Z0-9_.]+");
    static final String DOWNLOADED = "media.downloaded";

    private static final int LOGGED_OUT = 2;

    static CollectionEvent read(Fields body) {
        MediaEventType kind = MediaEventType.named(body, "eventType", "", TYPES);
        Fields time = body.object("playerTime");
        long at = time.whole("ts", 0, PlayerTimes.LATEST.toEpochMilli());
        PlayerTimes.refuseSeconds((double) at, time, "ts");
        PlayerEvent.Qoe qoe = body.has("qoeData") ? MediaEventType.qoe(body.object("qoeData"), "media.qoe.") : null;
        return new CollectionEvent(
                body,
                kind,
                new PlayerEvent(
                        kind.type(), at, MediaField.number(time, "playhead", 0), qoe, details(body, kind), null));
    }

    private static @Nullable Details details(Fields body, MediaEventType kind) {
        Fields params = body.objectOrEmpty("params");
        Map<String, String> metadata = customMetadata(body, params, kind);
        if (kind.type() == Type.STATES_UPDATE) {
            return Details.of(states(params, kind.name()));
        }
        if (kind.fields().isEmpty()) {
            return null;
        }
        ObjectNode xdm = Json.object();
        for (MediaField field : kind.fields()) {
            field.check(params, field.param());
            if (params.has(field.param())) {
                xdm.set(field.xdm(), params.value(field.param()));
            }
        }
        return new Details(xdm, metadata, Map.of());
    }

    private static ObjectNode states(Fields params, String eventType) {
        if (eventType.equals("statesUpdate")) {
            return MediaEventType.states(params, STATE_NAME);
        }
        ObjectNode states = Json.object();
        states.putArray(eventType.equals("stateStart") ? "statesStart" : "statesEnd")
                .addObject()
                .put("name", MediaEventType.stateName(params, STATE_NAME));
        return states;
    }

    private static Map<String, String> customMetadata(Fields body, Fields params, MediaEventType kind) {
        if (params.has(CustomMetadata.FIELD)) {
            throw params.bad(CustomMetadata.FIELD, "is in the wrong place; put customMetadata beside params");
        }
        Fields given = body.objectOrEmpty(CustomMetadata.FIELD);
        if (!given.node().isEmpty() && !kind.takesCustomMetadata()) {
            throw body.bad(CustomMetadata.FIELD, "belongs on sessionStart, adStart or chapterStart");
        }
        for (String name : given.names()) {
            if (!METADATA_NAME.matcher(name).matches()) {
                throw given.bad(name, "is not a valid name: use letters, digits, '_' and '.'");
            }
        }
        return CustomMetadata.fromMap(given);
    }

    boolean isStart() {
        return kind.type() == Type.SESSION_START;
    }

    Fields params() {
        return body.objectOrEmpty("params");
    }

    /** Of a {@code sessionStart}. */
    Opening opening(String datastreamId, Opening.Mode mode) {
        return new Opening(datastreamId, mode, identities(params()), requireNonNull(event.details()), null);
    }

    private static ObjectNode identities(Fields params) {
        PlayerIdentities identities = new PlayerIdentities();
        if (!identities.add(Ecid.NAMESPACE, params, "visitor.marketingCloudUserId", "ambiguous")) {
            String orgId = params.optionalText("visitor.marketingCloudOrgId").orElse("");
            PlayerIdentities.idIn(params, "appInstallationId")
                    .ifPresent(id -> identities.add(Ecid.NAMESPACE, Ecid.fromAppInstallation(orgId, id), "ambiguous"));
        }
        identities.add("AAID", params, "analytics.aid", "ambiguous");
        identities.add("AACUSTOMID", params, "analytics.visitorId", "ambiguous");
        Fields customers = params.objectOrEmpty("visitor.customerIDs");
        for (String code : customers.names()) {
            Fields customer = customers.object(IdentityMap.checkCode(code, customers.pathOf(code)));
            int state = customer.integer("authState", 0, LOGGED_OUT, 0);
            if (state != LOGGED_OUT) {
                identities.add(code, customer, "id", state == 1 ? "authenticated" : "ambiguous");
            }
        }
        return identities.xdm();
    }
}
