package dev.usher.dataset;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Tx;
import dev.usher.identity.Mentions;
import dev.usher.json.BadInput;
import dev.usher.json.Json;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** Records that a dataset refused, kept as they came so that they can be tried again. */
public final class Refusals {
    private static final int KEPT_PER_DATASET = 10_000;

    private Refusals() {}

    /** @param path of the field at fault; empty when the record is wrong as a whole */
    public record Refused(Submission submission, String path, String reason) {
        public static Refused of(Submission submission, RuntimeException cause) {
            return new Refused(
                    submission, cause instanceof BadInput bad ? bad.field() : "", String.valueOf(cause.getMessage()));
        }
    }

    public record Kept(
            long id,
            Instant refusedAt,
            String path,
            String reason,
            @JsonIgnore Submission submission) {
        public ObjectNode view() {
            ObjectNode view = (ObjectNode) Json.tree(this);
            if (submission.place() != null) {
                view.setAll((ObjectNode) Json.tree(submission.place()));
            }
            return view.set("record", submission.record());
        }
    }

    public static void add(Tx tx, List<Refused> refused, Instant now) {
        tx.batch(
                "INSERT INTO dataset_refusal (dataset_id, batch_id, refused_at, path, reason, submission) VALUES (?, ?, ?, ?, ?, ?)",
                refused,
                one -> Tx.row(
                        one.submission().datasetId(),
                        Optional.ofNullable(one.submission().place())
                                .map(Submission.Place::batchId)
                                .orElse(""),
                        now,
                        one.path(),
                        one.reason(),
                        Json.write(one.submission())));
        refused.stream()
                .collect(Collectors.groupingBy(one -> one.submission().datasetId(), Collectors.counting()))
                .forEach((id, count) -> {
                    Activity.add(tx, id, 0, count, now);
                    tx.update(
                            "DELETE FROM dataset_refusal WHERE dataset_id = ? AND id <= (SELECT id FROM dataset_refusal WHERE dataset_id = ? ORDER BY id DESC LIMIT 1 OFFSET ?)",
                            id,
                            id,
                            KEPT_PER_DATASET);
                });
    }

    /**
     * Oldest first.
     *
     * @param batchId empty for those of any source
     */
    public static List<Kept> after(Tx tx, String datasetId, String batchId, long id, int limit) {
        return tx.list(
                "SELECT * FROM dataset_refusal WHERE dataset_id = ? AND ? IN ('', batch_id) AND id > ? ORDER BY id LIMIT ?",
                row -> new Kept(
                        row.number("id"),
                        row.instant("refused_at"),
                        row.text("path"),
                        row.text("reason"),
                        row.json("submission", Submission.class)),
                datasetId,
                batchId,
                id,
                limit);
    }

    public static long count(Tx tx, String datasetId) {
        return tx.number("SELECT count(*) FROM dataset_refusal WHERE dataset_id = ?", datasetId);
    }

    public static long lastId(Tx tx) {
        return tx.number("SELECT max(id) FROM dataset_refusal");
    }

    public static void remove(Tx tx, Collection<Long> ids) {
        tx.update("DELETE FROM dataset_refusal WHERE id IN numbers(?)", ids);
    }

    static void drop(Tx tx, String datasetId) {
        tx.update("DELETE FROM dataset_refusal WHERE dataset_id = ?", datasetId);
    }

    public static void expire(Tx tx, Instant cutoff) {
        tx.update("DELETE FROM dataset_refusal WHERE refused_at < ?", cutoff);
    }

    /** The ids of those that name the person. */
    public static List<Long> mentioning(Tx tx, Mentions person) {
        List<Long> found = new ArrayList<>();
        tx.each("SELECT id, submission FROM dataset_refusal", row -> {
            ObjectNode submission = row.object("submission");
            if (person.test(submission.path("record")) || person.test(submission.at("/live/data"))) {
                found.add(row.number("id"));
            }
        });
        return found;
    }
}
