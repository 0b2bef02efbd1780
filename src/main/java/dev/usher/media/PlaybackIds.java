package dev.usher.media;

import dev.usher.access.Secrets;
import dev.usher.db.Database;
import dev.usher.journal.Journal;
import dev.usher.json.Json;
import io.vertx.core.Future;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Gives out playback ids and answers for them without a look-up: an id carries a MAC, and the open ones are held in
 * memory. Thread-safe, and never blocks once built.
 */
public final class PlaybackIds {
    private static final String PURPOSE = "playback";
    private static final int HALF = 32;
    private static final long NOT_ENDED = Long.MAX_VALUE;

    private final Secrets secrets;

    /** When each open playback's player said it ended, on its own clock. */
    private final Map<String, Long> open = new ConcurrentHashMap<>();

    /** Until then, a playback's start may be in the journal and not yet in {@link #open}. */
    private final Future<Long> caughtUp;

    public enum Standing {
        OPEN,
        CLOSED,
        UNKNOWN
    }

    public PlaybackIds(Database database, Journal journal, Secrets secrets) {
        this.secrets = secrets;
        database.read(PlaybackRows::openIds).forEach(this::opened);
        caughtUp = journal.processed(database.read(Journal::lastPosition));
    }

    public String random() {
        return signed(HexFormat.of().formatHex(Secrets.randomBytes(HALF / 2)));
    }

    /** The same id for the same source, so that what is sent again is recognised. */
    public String derived(String datastreamId, String source) {
        return signed(secrets.sign(PURPOSE + " source", datastreamId + "\n" + source));
    }

    /** The same id for the same viewer, content and events. */
    public String ofDownloaded(Opening opening, List<PlayerEvent> events) {
        List<String> moments = events.stream()
                .map(event -> event.type() + " " + event.at() + " " + event.playhead())
                .toList();
        return derived(
                opening.datastreamId(),
                Json.write(List.of(
                        new TreeSet<>(opening.identities()), opening.text("name"), opening.text("channel"), moments)));
    }

    private String signed(String half) {
        return half + secrets.sign(PURPOSE, half);
    }

    /** Whether the playback would take this event. The end of a closed one is welcome, and changes nothing. */
    public Standing standing(String id, PlayerEvent event) {
        Long endedAt = open.get(id);
        if (endedAt == null
                && (id.length() != 2 * HALF || !secrets.verify(PURPOSE, id.substring(0, HALF), id.substring(HALF)))) {
            return Standing.UNKNOWN;
        }
        boolean takes = endedAt == null ? !caughtUp.isComplete() : event.at() <= endedAt;
        return takes || event.type() == PlayerEvent.Type.SESSION_END ? Standing.OPEN : Standing.CLOSED;
    }

    /**
     * Call it before the start is journalled, since the player's next event may come before the start takes effect.
     * Returns false if the playback was open already.
     */
    public boolean opened(String id) {
        return open.putIfAbsent(id, NOT_ENDED) == null;
    }

    /** Call it once the event is in the journal. */
    public void heard(String id, PlayerEvent event) {
        if (event.type() == PlayerEvent.Type.SESSION_END) {
            open.computeIfPresent(id, (key, endedAt) -> Math.min(endedAt, event.at()));
        }
    }

    public void closed(String id) {
        open.remove(id);
    }
}
