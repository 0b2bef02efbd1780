package dev.usher.media;

import dev.usher.journal.Entry;
import dev.usher.json.Json;
import dev.usher.xdm.Identity;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The events of one request for one playback, as the journal holds them. There is at least one.
 *
 * @param opening starts the playback unless it is known already
 */
public record PlayerMessage(@Nullable Opening opening, List<PlayerEvent> events) {

    public Entry entry(String playbackId, Instant receivedAt) {
        return new Entry(Entry.Kind.PLAYBACK, playbackId, receivedAt, Json.write(this));
    }

    public static PlayerMessage of(Entry entry) {
        return Json.read(entry.body(), PlayerMessage.class);
    }

    public List<Identity> identities() {
        return opening == null ? List.of() : opening.identities();
    }

    long latestAt() {
        return events.stream().mapToLong(PlayerEvent::at).max().orElseThrow();
    }
}
