package dev.usher.media;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.usher.access.Secrets;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.journal.Journal;
import dev.usher.journal.Mark;
import dev.usher.json.Json;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Gives out playback ids and answers for them without a look-up, since an id carries a MAC. A node on its own holds the
 * open playbacks in memory, and any other id is closed. In a cluster a playback may have opened anywhere, so a node holds
 * the closed ones, and any other id is open. Thread-safe, and never blocks once built.
 */
public final class PlaybackIds {
    private static final String PURPOSE = "playback";
    private static final int HALF = 32;
    private static final long NOT_ENDED = Long.MAX_VALUE;
    private static final long CLOSED = Long.MIN_VALUE;

    private final Secrets secrets;
    private final boolean clustered;

    /** Up to when, on its player's clock, each playback takes events. */
    private final Map<String, Long> takesUntil;

    /** Until then, a playback's start may be in the journal and not yet in {@link #takesUntil}. */
    private final Future<Mark> caughtUp;

    public enum Standing {
        OPEN,
        CLOSED,
        UNKNOWN
    }

    public PlaybackIds(Database database, Journal journal, Secrets secrets) {
        this.secrets = secrets;
        clustered = database.isShared();
        if (clustered) {
            takesUntil = Caffeine.newBuilder()
                    .maximumSize(ClosedPlaybacks.KEPT)
                    .<String, Long>build()
                    .asMap();
            caughtUp = Promise.<Mark>promise().future();
        } else {
            takesUntil = new ConcurrentHashMap<>();
            database.read(PlaybackRows::openIds).forEach(this::opened);
            caughtUp = journal.processed(journal.log().end(), Duration.ofMillis(Playback.LONGEST_MS));
        }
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
        Long until = takesUntil.get(id);
        if (until == null
                && (id.length() != 2 * HALF || !secrets.verify(PURPOSE, id.substring(0, HALF), id.substring(HALF)))) {
            return Standing.UNKNOWN;
        }
        boolean takes = until == null ? !caughtUp.isComplete() : event.at() <= until;
        return takes || event.type() == PlayerEvent.Type.SESSION_END ? Standing.OPEN : Standing.CLOSED;
    }

    /**
     * Call it before the start is journalled, since the player's next event may come before the start takes effect.
     * Returns whether {@link #closed} must undo it, should the start not be stored.
     */
    public boolean opened(String id) {
        return !clustered && takesUntil.putIfAbsent(id, NOT_ENDED) == null;
    }

    /** Call it once the event is in the journal. */
    public void heard(String id, PlayerEvent event) {
        if (event.type() == PlayerEvent.Type.SESSION_END && (clustered || takesUntil.containsKey(id))) {
            takesUntil.merge(id, event.at(), Math::min);
        }
    }

    public void closed(String id) {
        takesUntil.compute(id, (key, until) -> clustered ? CLOSED : null);
    }

    /** Has every node treat the playbacks as closed once the transaction commits. */
    void close(Tx tx, Collection<String> ids) {
        if (clustered) {
            ClosedPlaybacks.add(tx, ids);
        }
        tx.afterCommit(() -> ids.forEach(this::closed));
    }
}
