package dev.usher.journal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.Json;
import dev.usher.xdm.Event;
import dev.usher.xdm.IdentityMap;
import dev.usher.xdm.ProfileRecord;
import java.time.Instant;

/**
 * One acknowledged input.
 *
 * @param key the playback or identity that the entry is about; entries with one key keep their order
 * @param body JSON, in the form that its kind names
 */
public record Entry(Kind kind, String key, Instant receivedAt, String body) {

    public enum Kind {
        /** An {@link Event}'s XDM. */
        EVENT,
        /** An event that its datastream also forwards, as the feed package reads it. */
        FORWARDED_EVENT,
        /** A {@link ProfileRecord}. */
        RECORD,
        /** A record on its way into a dataset, as the dataset package reads it. */
        SUBMISSION,
        /** Something a player said, as the media package reads it. */
        PLAYBACK
    }

    public static Entry of(Event event, Instant receivedAt) {
        return new Entry(Kind.EVENT, keyOf(event.xdm()), receivedAt, Json.write(event.xdm()));
    }

    public static Entry of(ProfileRecord record, Instant receivedAt) {
        return new Entry(Kind.RECORD, keyOf(record.xdm()), receivedAt, Json.write(record));
    }

    private static String keyOf(JsonNode xdm) {
        return IdentityMap.read(xdm).get(0).identity().key();
    }

    public Event event() {
        return Event.stored(Json.readObject(body));
    }

    public ProfileRecord record() {
        return Json.read(body, ProfileRecord.class);
    }
}
