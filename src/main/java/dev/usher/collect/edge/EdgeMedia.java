package dev.usher.collect.edge;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.collect.MediaEventType;
import dev.usher.collect.MediaField;
import dev.usher.collect.PlayerTimes;
import dev.usher.json.Fields;
import dev.usher.media.CustomMetadata;
import dev.usher.media.Details;
import dev.usher.media.Opening;
import dev.usher.media.PlayerEvent;
import dev.usher.media.PlayerEvent.Type;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Reads media events in XDM. */
final class EdgeMedia {
    static final String COLLECTION = "mediaCollection";
    static final String DOWNLOADED = "media.downloaded";
    static final String PREFIX = "media.";

    private static final String DOWNLOADED_EVENTS = "mediaDownloadedEvents";

    /** Worked out from the events, so a player's own say must not stand in for them. */
    private static final Pattern COMPUTED = Pattern.compile(
            "ID|is(Viewed|Played|Started|Completed)|(total|unique|schedule)?[tT]imePlayed|hasProgress\\d+|averageMinuteAudience");

    private EdgeMedia() {}

    /** @param context the event's {@code _data}, for the analytics feed */
    static PlayerEvent event(Fields xdm, Map<String, String> context, Instant now) {
        MediaEventType kind = MediaEventType.named(xdm, "eventType", PREFIX, MediaEventType.ALL);
        boolean untimed = kind.type() == Type.SESSION_START && !xdm.has("timestamp");
        return event(xdm, kind, untimed ? now : moment(xdm, "timestamp"), context);
    }

    /** The events of a whole playback, its start first. */
    static List<PlayerEvent> downloaded(Fields xdm, Map<String, String> context) {
        List<PlayerEvent> events = new ArrayList<>();
        for (Fields item : xdm.objects(DOWNLOADED_EVENTS)) {
            MediaEventType kind = MediaEventType.named(item, "mediaEventType", PREFIX, MediaEventType.ALL);
            if ((kind.type() == Type.SESSION_START) != events.isEmpty()) {
                throw item.bad(
                        "mediaEventType",
                        events.isEmpty()
                                ? "must be media.sessionStart, as the first event"
                                : "is a second start; give each playback its own media.downloaded event");
            }
            events.add(event(item, kind, moment(item, "mediaEventTimestamp"), events.isEmpty() ? context : Map.of()));
        }
        if (events.isEmpty()) {
            throw xdm.bad(DOWNLOADED_EVENTS, "is required, with media.sessionStart first");
        }
        return events;
    }

    /** Each reporting event carries the start's other fields, such as its identities and page. */
    static Opening opening(String datastreamId, Opening.Mode mode, Fields xdm, PlayerEvent start) {
        ObjectNode shared = xdm.node()
                .deepCopy()
                .remove(List.of(COLLECTION, DOWNLOADED_EVENTS, "_id", "@id", "timestamp", "eventType"));
        return new Opening(datastreamId, mode, shared, requireNonNull(start.details()), null);
    }

    private static Instant moment(Fields holder, String name) {
        Instant at = holder.instant(name);
        if (at.isBefore(Instant.EPOCH) || at.isAfter(PlayerTimes.LATEST)) {
            throw holder.bad(name, "must be in a year from 1970 to 9998");
        }
        return at;
    }

    private static PlayerEvent event(Fields holder, MediaEventType kind, Instant at, Map<String, String> context) {
        Fields collection = holder.object(COLLECTION);
        refuseMetadataIn(holder, collection);
        Map<String, String> metadata = CustomMetadata.fromList(collection);
        if (!metadata.isEmpty() && !kind.takesCustomMetadata()) {
            throw collection.bad(
                    CustomMetadata.FIELD, "belongs on media.sessionStart, media.adStart or media.chapterStart");
        }
        double playhead = MediaField.number(collection, "playhead", 0);
        PlayerEvent.Qoe qoe = collection.has("qoeDataDetails") || kind.type() == Type.BITRATE_CHANGE
                ? MediaEventType.qoe(collection.object("qoeDataDetails"), "")
                : null;
        Details details = null;
        if (kind.type() == Type.STATES_UPDATE) {
            details = Details.of(MediaEventType.states(collection, "name"));
        } else if (!kind.fields().isEmpty()) {
            details = new Details(details(collection, kind), metadata, context);
        }
        return new PlayerEvent(kind.type(), at.toEpochMilli(), playhead, qoe, details, null);
    }

    private static ObjectNode details(Fields collection, MediaEventType kind) {
        Fields details = collection.object(kind.xdmObject());
        refuseMetadataIn(details, collection);
        for (MediaField field : kind.fields()) {
            // Adobe's own examples leave the channel out.
            if (details.has(field.xdm()) || !field.xdm().equals("channel")) {
                field.check(details, field.xdm());
            }
        }
        return details.node()
                .deepCopy()
                .remove(details.names().stream()
                        .filter(name ->
                                !details.has(name) || COMPUTED.matcher(name).matches())
                        .toList());
    }

    private static void refuseMetadataIn(Fields place, Fields collection) {
        if (place.has(CustomMetadata.FIELD)) {
            throw place.bad(
                    CustomMetadata.FIELD,
                    "is in the wrong place; put it at " + collection.pathOf(CustomMetadata.FIELD));
        }
    }
}
