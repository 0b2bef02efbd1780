package dev.usher.media;

import com.fasterxml.jackson.databind.node.ObjectNode;
import org.jspecify.annotations.Nullable;

/**
 * A moment of a playback that becomes a reporting event.
 *
 * @param reporting what it adds under {@code mediaReporting}
 * @param part the ad or chapter that it is about, whose metadata joins the playback's
 */
record Milestone(
        Kind kind, long at, ObjectNode reporting, @Nullable Details part) {

    enum Kind {
        START("media.sessionStart"),
        AD_START("media.adStart"),
        AD_CLOSE("media.adComplete"),
        CHAPTER_CLOSE("media.chapterComplete"),
        PROGRESS("usher.mediaProgress"),
        CLOSE("media.sessionComplete");

        final String eventType;

        Kind(String eventType) {
            this.eventType = eventType;
        }
    }

    /** Durations are summed in milliseconds and rounded once, here. */
    static long seconds(long millis) {
        return Math.round(millis / 1000.0);
    }
}
