package dev.usher.media;

import dev.usher.xdm.Event;
import dev.usher.xdm.IdentityMap;

/**
 * A reporting event, with what the analytics feed needs beside it.
 *
 * @param metadata the custom metadata and context data of the playback, and of its ad or chapter
 */
public record Reported(Event event, String datastreamId, Details metadata) {

    public boolean hasIdentity() {
        return event.xdm().has(IdentityMap.FIELD);
    }
}
