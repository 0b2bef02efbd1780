package dev.usher.media;

import dev.usher.journal.Entry;
import dev.usher.json.BadInput;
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

    private static final int MAX_DESCRIPTION_CHARS = 32 * 1024;
    private static final int MAX_ADS_AND_CHAPTERS = 500;

    /** Each reporting event repeats the opening, so without these bounds a small request could grow very large. */
    public static PlayerMessage opening(Opening opening, List<PlayerEvent> events) {
        if (Json.write(List.of(opening.xdm(), opening.content())).length() > MAX_DESCRIPTION_CHARS) {
            throw new BadInput("The playback's details, identities and metadata come to more than "
                    + MAX_DESCRIPTION_CHARS / 1024 + " KB. Send less with its start.");
        }
        if (events.stream()
                        .filter(event -> event.type() == PlayerEvent.Type.AD_START
                                || event.type() == PlayerEvent.Type.CHAPTER_START)
                        .count()
                > MAX_ADS_AND_CHAPTERS) {
            throw new BadInput("The request starts more than " + MAX_ADS_AND_CHAPTERS
                    + " ads and chapters in one playback, which is the limit.");
        }
        return new PlayerMessage(opening, events);
    }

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
