package dev.usher.media;

import dev.usher.db.Row;
import dev.usher.db.Tx;
import dev.usher.json.Json;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;

/** The stored programs. */
public final class Programs {
    static final Duration LONGEST = Duration.ofDays(7);

    private Programs() {}

    /** A program with the upload that it came in. */
    public record Uploaded(String batchId, Program program) {}

    /** By start. */
    public static List<Uploaded> between(Tx tx, Instant from, Instant to) {
        return tx.list(
                "SELECT batch_id, document FROM program WHERE ends_at > ? AND ends_at <= ? AND starts_at <= ? ORDER BY starts_at, id",
                Programs::uploaded,
                from,
                to.plus(LONGEST),
                to);
    }

    static void insert(Tx tx, String batchId, List<Program> programs, Instant now) {
        tx.batch(
                "INSERT INTO program (id, batch_id, starts_at, ends_at, received_at, document) VALUES (?, ?, ?, ?, ?, ?)",
                programs,
                program -> Tx.row(program.id(), batchId, program.start(), program.end(), now, Json.write(program)));
    }

    /** Returns what was deleted. */
    static List<Program> delete(Tx tx, Collection<String> ids) {
        return tx.list(
                "DELETE FROM program WHERE id IN texts(?) RETURNING document",
                row -> row.json("document", Program.class),
                ids);
    }

    static List<Program> deleteBatch(Tx tx, String batchId) {
        return tx.list(
                "DELETE FROM program WHERE batch_id = ? RETURNING document",
                row -> row.json("document", Program.class),
                batchId);
    }

    static boolean anyExpired(Tx tx, Instant cutoff) {
        return tx.number("SELECT 1 FROM program WHERE received_at < ? AND ends_at < ? LIMIT 1", cutoff, cutoff) > 0;
    }

    static void expire(Tx tx, Instant cutoff) {
        tx.update("DELETE FROM program WHERE received_at < ? AND ends_at < ?", cutoff, cutoff);
    }

    private static Uploaded uploaded(Row row) throws SQLException {
        return new Uploaded(row.text("batch_id"), row.json("document", Program.class));
    }
}
