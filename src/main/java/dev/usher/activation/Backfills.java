package dev.usher.activation;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.usher.audience.Membership;
import dev.usher.audience.Memberships;
import dev.usher.db.Tx;
import java.time.Instant;
import java.util.List;

/** Walks that feed an outbox a page at a time. A walk's place commits with its page, so it resumes after a restart. */
public record Backfills(String activationId) {
    /** Stands for all that the destination was told of, rather than one audience's members. */
    static final String ALL_TOLD = "";

    public record Walk(String audienceId, @JsonIgnore long reachedId, long queued) {}

    void start(Tx tx, String audienceId) {
        tx.update("""
                INSERT INTO backfill (activation_id, audience_id, reached_id, queued) VALUES (?, ?, 0, 0)
                ON CONFLICT (activation_id, audience_id) DO UPDATE SET reached_id = 0, queued = 0""", activationId, audienceId);
    }

    public List<Walk> running(Tx tx) {
        return tx.list(
                "SELECT * FROM backfill WHERE activation_id = ? ORDER BY audience_id",
                row -> new Walk(row.text("audience_id"), row.number("reached_id"), row.number("queued")),
                activationId);
    }

    void advance(Tx tx, int limit, Instant now) {
        running(tx).stream().findFirst().ifPresent(walk -> {
            List<Long> ids = walk.audienceId().equals(ALL_TOLD)
                    ? new Ledger(activationId).profilesAfter(tx, walk.reachedId(), limit)
                    : Memberships.members(tx, walk.audienceId(), walk.reachedId(), limit).stream()
                            .map(Membership::profileId)
                            .toList();
            new Outbox(activationId).mark(tx, ids, Outbox.Urgency.BULK, now);
            if (ids.size() < limit) {
                stop(tx, walk.audienceId());
            } else {
                tx.update(
                        "UPDATE backfill SET reached_id = ?, queued = queued + ? WHERE activation_id = ? AND audience_id = ?",
                        ids.get(limit - 1),
                        limit,
                        activationId,
                        walk.audienceId());
            }
        });
    }

    void stop(Tx tx, String audienceId) {
        tx.update("DELETE FROM backfill WHERE activation_id = ? AND audience_id = ?", activationId, audienceId);
    }

    void deleteAll(Tx tx) {
        tx.update("DELETE FROM backfill WHERE activation_id = ?", activationId);
    }
}
