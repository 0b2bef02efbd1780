package dev.usher.collect;

import dev.usher.json.Fields;
import java.time.Instant;

/** What every protocol asks of a time on a player's clock. */
public final class PlayerTimes {
    public static final Instant LATEST = Instant.parse("9999-01-01T00:00:00Z");

    private PlayerTimes() {}

    /** Ten digits are a day in early 1970 as milliseconds, and the present as seconds. */
    public static void refuseSeconds(double millis, Fields holder, String field) {
        if (millis >= 1e9 && millis < 1e10) {
            throw holder.bad(field, "looks like seconds; it must be milliseconds since 1970");
        }
    }
}
