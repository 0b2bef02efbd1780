package dev.usher.activation;

import dev.usher.db.Row;
import dev.usher.db.Tx;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Live changes that wait behind a long queue. They are stored a batch to a row, so a destination that has stopped
 * answering costs the pipeline next to nothing. They join the outbox when its lane needs them, when the pipeline has
 * time, or after {@link #LONGEST}, so that a backlog stays bounded by the number of profiles.
 */
public record OutboxTail(String activationId) {
    static final Duration LONGEST = Duration.ofMinutes(10);

    private static final int PROFILES_PER_STEP = 1000;
    private static final int OVERDUE_PER_STEP = 50_000;

    private record Marks(long sequence, Instant since, List<Long> profileIds) {}

    void add(Tx tx, Collection<Long> profileIds, Instant since) {
        StringBuilder ids = new StringBuilder(" ");
        profileIds.forEach(id -> ids.append(id.longValue()).append(' '));
        tx.update(
                "INSERT INTO outbox_tail (activation_id, since, profiles, profile_ids) VALUES (?, ?, ?, ?)",
                activationId,
                since,
                profileIds.size(),
                ids.toString());
    }

    boolean isEmpty(Tx tx) {
        return tx.number("SELECT 1 FROM outbox_tail WHERE activation_id = ? LIMIT 1", activationId) == 0;
    }

    /** A profile counts once for each change. */
    long count(Tx tx) {
        return tx.number("SELECT sum(profiles) FROM outbox_tail WHERE activation_id = ?", activationId);
    }

    boolean holds(Tx tx, long profileId) {
        return tx.number(
                        "SELECT 1 FROM outbox_tail WHERE activation_id = ? AND profile_ids LIKE ? LIMIT 1",
                        activationId,
                        "% " + profileId + " %")
                == 1;
    }

    long last(Tx tx) {
        return tx.number("SELECT max(sequence) FROM outbox_tail WHERE activation_id = ?", activationId);
    }

    /** The profiles that have joined it since {@link #last} gave this. */
    Set<Long> after(Tx tx, long sequence) {
        Set<Long> ids = new HashSet<>();
        tx.each(
                "SELECT profile_ids FROM outbox_tail WHERE activation_id = ? AND sequence > ?",
                row -> ids.addAll(ids(row)),
                activationId,
                sequence);
        return ids;
    }

    private static List<Long> ids(Row row) throws SQLException {
        return Stream.of(row.text("profile_ids").strip().split(" "))
                .map(Long::valueOf)
                .toList();
    }

    /** Moves the oldest into the outbox, until this many have moved or none is left. Returns how many did. */
    int advance(Tx tx, int profiles) {
        int moved = 0;
        while (moved < profiles) {
            Marks oldest = tx.first(
                            "SELECT * FROM outbox_tail WHERE activation_id = ? ORDER BY sequence LIMIT 1",
                            row -> new Marks(row.number("sequence"), row.instant("since"), ids(row)),
                            activationId)
                    .orElse(null);
            if (oldest == null) {
                break;
            }
            new Outbox(activationId).mark(tx, oldest.profileIds(), Outbox.Urgency.LIVE, oldest.since());
            tx.update("DELETE FROM outbox_tail WHERE sequence = ?", oldest.sequence());
            moved += oldest.profileIds().size();
        }
        return moved;
    }

    void deleteAll(Tx tx) {
        tx.update("DELETE FROM outbox_tail WHERE activation_id = ?", activationId);
    }

    /** The one with the oldest change, if that came before the cutoff. */
    private static Optional<OutboxTail> waitingSince(Tx tx, Instant cutoff) {
        return tx.first(
                "SELECT activation_id FROM (SELECT * FROM outbox_tail ORDER BY sequence LIMIT 1) AS oldest WHERE since < ?",
                row -> new OutboxTail(row.text("activation_id")),
                cutoff);
    }

    public static boolean any(Tx tx) {
        return tx.number("SELECT 1 FROM outbox_tail LIMIT 1") == 1;
    }

    public static void advanceOldest(Tx tx) {
        waitingSince(tx, Instant.ofEpochMilli(Long.MAX_VALUE)).ifPresent(tail -> tail.advance(tx, PROFILES_PER_STEP));
    }

    public static boolean anyOverdue(Tx tx, Instant now) {
        return waitingSince(tx, now.minus(LONGEST)).isPresent();
    }

    /** A step is large enough to keep up with a full batch for each of many activations. */
    public static void advanceOverdue(Tx tx, Instant now) {
        for (int moved = 0, more = 1; more > 0 && moved < OVERDUE_PER_STEP; moved += more) {
            more = waitingSince(tx, now.minus(LONGEST))
                    .map(tail -> tail.advance(tx, 1))
                    .orElse(0);
        }
    }
}
