package dev.usher.xdm;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Instants;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/**
 * Something a viewer did. Nobody changes {@code xdm} once the event is built.
 *
 * @param id makes a repeat recognisable: an id takes effect once
 * @param type the XDM {@code eventType}; empty if the sender gave none
 * @param xdm the whole event, with {@code _id}, {@code timestamp} and {@code identityMap}
 */
public record Event(String id, String type, Instant timestamp, ObjectNode xdm) {
    public static final Duration MAX_CLOCK_SKEW = Duration.ofMinutes(5);
    private static final int MAX_NAME_LENGTH = 256;

    /** Checks a user's event, and gives it an id and a timestamp where it has none. */
    public static Event parse(Fields xdm, Instant now) {
        IdentityMap.check(xdm);
        String idField = xdm.has("_id") ? "_id" : "@id";
        String id = xdm.has(idField) ? xdm.text(idField, MAX_NAME_LENGTH) : Ids.timeOrdered(now);
        String type = xdm.has("eventType") ? xdm.text("eventType", MAX_NAME_LENGTH) : "";
        Instant given = xdm.has("timestamp") ? plausible(xdm.instant("timestamp"), xdm.pathOf("timestamp"), now) : now;
        return of(id, type, given, xdm.node());
    }

    /** Builds an event that Usher makes itself, writing the id, type and time into {@code xdm}. */
    public static Event of(String id, String type, Instant timestamp, ObjectNode xdm) {
        Instant at = timestamp.truncatedTo(ChronoUnit.MILLIS);
        xdm.put("_id", id).put("timestamp", Instants.write(at));
        if (!type.isEmpty()) {
            xdm.put("eventType", type);
        }
        return new Event(id, type, at, xdm);
    }

    /** Reads back the XDM of an event built by {@link #parse} or {@link #of}. */
    public static Event stored(ObjectNode xdm) {
        return new Event(
                xdm.path("_id").asText(),
                xdm.path("eventType").asText(),
                Instants.read(xdm.path("timestamp").asText()),
                xdm);
    }

    /** Refuses a time before 1970, or further ahead than a clock could be wrong by. */
    public static Instant plausible(Instant timestamp, String field, Instant now) {
        if (timestamp.isBefore(Instant.EPOCH)) {
            throw new BadInput(field, "is before 1970");
        }
        if (timestamp.isAfter(now.plus(MAX_CLOCK_SKEW))) {
            throw new BadInput(
                    field,
                    "is more than " + MAX_CLOCK_SKEW.toMinutes() + " minutes in the future; the server's time is "
                            + now.truncatedTo(ChronoUnit.SECONDS));
        }
        return timestamp;
    }
}
