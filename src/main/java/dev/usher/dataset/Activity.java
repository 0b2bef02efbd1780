package dev.usher.dataset;

import dev.usher.db.Tx;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;

/** How many records each dataset accepted and refused, by the hour. */
public final class Activity {
    private static final Duration KEPT = Duration.ofDays(30);

    private Activity() {}

    public record Hour(Instant hour, long accepted, long refused) {}

    static void add(Tx tx, String datasetId, long accepted, long refused, Instant now) {
        tx.update("""
                INSERT INTO dataset_activity (dataset_id, hour, accepted, refused) VALUES (?, ?, ?, ?)
                ON CONFLICT (dataset_id, hour) DO UPDATE
                SET accepted = dataset_activity.accepted + excluded.accepted, refused = dataset_activity.refused + excluded.refused""", datasetId, now.truncatedTo(ChronoUnit.HOURS), accepted, refused);
    }

    /** Newest first, without the hours in which nothing came. */
    public static List<Hour> of(Tx tx, String datasetId) {
        return tx.list(
                "SELECT * FROM dataset_activity WHERE dataset_id = ? ORDER BY hour DESC",
                row -> new Hour(row.instant("hour"), row.number("accepted"), row.number("refused")),
                datasetId);
    }

    static void drop(Tx tx, String datasetId) {
        tx.update("DELETE FROM dataset_activity WHERE dataset_id = ?", datasetId);
    }

    public static void expire(Tx tx, Instant now) {
        tx.update("DELETE FROM dataset_activity WHERE hour < ?", now.minus(KEPT));
    }
}
