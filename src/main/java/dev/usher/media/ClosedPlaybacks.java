package dev.usher.media;

import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.db.Worker;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** The playbacks that closed lately, on whichever node, so that every collector can answer 410 for them. */
public final class ClosedPlaybacks implements AutoCloseable {
    static final int KEPT = 200_000;
    private static final int PER_READ = 10_000;

    private final Database database;
    private final PlaybackIds ids;
    private final Worker follower = new Worker("closed playbacks", Duration.ofMillis(250), this::follow);
    private long reached;

    public ClosedPlaybacks(Database database, PlaybackIds ids) {
        this.database = database;
        this.ids = ids;
        follower.start();
    }

    static void add(Tx tx, Collection<String> playbackIds) {
        tx.batch("INSERT INTO closed_playback (id) VALUES (?)", playbackIds, id -> Tx.row(id));
    }

    public static void expire(Tx tx) {
        tx.update("DELETE FROM closed_playback WHERE sequence < (SELECT max(sequence) FROM closed_playback) - ?", KEPT);
    }

    private boolean follow() {
        List<Map.Entry<Long, String>> rows = database.read(tx -> tx.list(
                "SELECT * FROM closed_playback WHERE sequence > ? ORDER BY sequence LIMIT ?",
                row -> Map.entry(row.number("sequence"), row.text("id")),
                reached,
                PER_READ));
        for (Map.Entry<Long, String> row : rows) {
            ids.closed(row.getValue());
            reached = row.getKey();
        }
        return rows.size() == PER_READ;
    }

    @Override
    public void close() {
        follower.close();
    }
}
