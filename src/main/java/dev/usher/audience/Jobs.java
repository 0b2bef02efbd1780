package dev.usher.audience;

import dev.usher.db.Row;
import dev.usher.db.Tx;
import dev.usher.identity.Graphs;
import dev.usher.json.Json;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** Evaluations of all existing profiles. A job's place commits with its effects, so it resumes after a restart. */
public final class Jobs {
    private static final String OPEN = "status IN ('QUEUED', 'PROCESSING')";
    private static final int LISTED = 1000;
    private static final Duration KEPT = Duration.ofDays(90);

    private Jobs() {}

    public enum Status {
        QUEUED,
        PROCESSING,
        SUCCEEDED,
        CANCELLED
    }

    /** @param remerge whether it follows a change of merge policy or look-up row, which can alter any profile's attributes */
    public record Job(
            String id,
            List<String> audienceIds,
            boolean remerge,
            Status status,
            long reachedId,
            long lastId,
            long evaluated,
            long total,
            Instant createdAt,
            Instant updatedAt) {
        public boolean isOpen() {
            return status == Status.QUEUED || status == Status.PROCESSING;
        }
    }

    static String start(Tx tx, List<String> audienceIds, Instant now) {
        return insert(tx, audienceIds, false, now);
    }

    /** Evaluates every rule that reads attributes, and has activations look for attributes that now differ. */
    public static void remerge(Tx tx, Instant now) {
        remerge(tx, List.of(), now);
    }

    /** @param audienceIds those whose members it may change, whatever look-up rows they read */
    static void remerge(Tx tx, List<String> audienceIds, Instant now) {
        // The new job covers all that one which has not begun would do.
        tx.update("DELETE FROM audience_job WHERE remerge AND status = ? AND audience_ids = '[]'", Status.QUEUED);
        insert(tx, audienceIds, true, now);
    }

    private static String insert(Tx tx, List<String> audienceIds, boolean remerge, Instant now) {
        String id = UUID.randomUUID().toString();
        long total = Graphs.count(tx);
        tx.update(
                """
                INSERT INTO audience_job (id, audience_ids, remerge, status, reached_id, last_id, evaluated, total, created_at, updated_at)
                VALUES (?, ?, ?, ?, 0, ?, 0, ?, ?, ?)""",
                id,
                audienceIds,
                remerge,
                total == 0 ? Status.SUCCEEDED : Status.QUEUED,
                Graphs.lastId(tx),
                total,
                now,
                now);
        return id;
    }

    public static Optional<Job> next(Tx tx) {
        return tx.first("SELECT * FROM audience_job WHERE " + OPEN + " ORDER BY sequence LIMIT 1", Jobs::job);
    }

    /** Those that are open or were cancelled. */
    static List<Job> unfinished(Tx tx) {
        return tx.list("SELECT * FROM audience_job WHERE status IN ('QUEUED', 'PROCESSING', 'CANCELLED')", Jobs::job);
    }

    static void advance(Tx tx, Job job, int evaluated, long reachedId, Instant now) {
        tx.update(
                "UPDATE audience_job SET status = ?, reached_id = ?, evaluated = evaluated + ?, updated_at = ? WHERE id = ?",
                reachedId >= job.lastId() ? Status.SUCCEEDED : Status.PROCESSING,
                reachedId,
                evaluated,
                now,
                job.id());
    }

    static void cancel(Tx tx, String id, Instant now) {
        tx.update(
                "UPDATE audience_job SET status = ?, updated_at = ? WHERE id = ? AND " + OPEN,
                Status.CANCELLED,
                now,
                id);
    }

    static Optional<Job> find(Tx tx, String id) {
        return tx.first("SELECT * FROM audience_job WHERE id = ?", Jobs::job, id);
    }

    /** Newest first. */
    static List<Job> recent(Tx tx) {
        return tx.list("SELECT * FROM audience_job ORDER BY sequence DESC LIMIT ?", Jobs::job, LISTED);
    }

    public static Optional<Job> latestFor(Tx tx, String audienceId) {
        return tx.first(
                "SELECT * FROM audience_job WHERE audience_ids LIKE ? ORDER BY sequence DESC LIMIT 1",
                Jobs::job,
                "%" + audienceId + "%");
    }

    public static void expire(Tx tx, Instant now) {
        tx.update("DELETE FROM audience_job WHERE updated_at < ? AND NOT " + OPEN, now.minus(KEPT));
    }

    private static Job job(Row row) throws SQLException {
        return new Job(
                row.text("id"),
                Json.readList(row.text("audience_ids"), String.class),
                row.flag("remerge"),
                row.choice("status", Status.class),
                row.number("reached_id"),
                row.number("last_id"),
                row.number("evaluated"),
                row.number("total"),
                row.instant("created_at"),
                row.instant("updated_at"));
    }
}
