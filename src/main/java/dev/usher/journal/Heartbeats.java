package dev.usher.journal;

import java.time.Duration;

/** Lets a log that can be read again hold heartbeats in memory, and hand over many at once. */
public interface Heartbeats {
    /** The longest that one is held. Twice this must be less than the silence that ends a playback. */
    Duration HOLD = Duration.ofMinutes(4);

    enum Kind {
        /** Must be applied exactly once. */
        OTHER,
        /** A heartbeat, which does no harm if it is applied again. */
        DUE,
        /** A heartbeat that changes nothing anyone can see for {@link #HOLD}, or until its key's next entry. */
        IDLE
    }

    Kind kindOf(Entry entry);
}
