package dev.usher.profile;

import dev.usher.json.BadInput;
import java.time.Duration;

/** How long events are kept after they arrive, and how many one profile keeps. */
public record EventRetention(Duration time, int perProfile) {
    public EventRetention {
        if (time.isZero()) {
            throw new BadInput("--event-retention", "must be longer than 0");
        }
        if (perProfile < 1 || perProfile > 100_000) {
            throw new BadInput("--events-per-profile", "must be from 1 to 100000");
        }
    }
}
