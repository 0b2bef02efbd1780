package dev.usher.media;

import dev.usher.db.Tx;
import dev.usher.journal.Entry;
import dev.usher.journal.Journal;
import dev.usher.json.BadInput;
import dev.usher.xdm.Identity;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;

/** The pipeline's media stage: turns what players said, and the passing of time, into reporting events.
 *
 * @param journalHolds how long the journal may hold heartbeats back
 */
public record Playbacks(
        Journal journal,
        PlaybackIds ids,
        IdlePings idlePings,
        HeldPings held,
        Duration journalHolds,
        Duration reorderWindow,
        Duration retention) {
    private static final int PER_STEP = 500;
    private static final Duration LONGEST_WINDOW = Duration.ofMinutes(5);

    public Playbacks {
        if (reorderWindow.compareTo(LONGEST_WINDOW) > 0) {
            throw new BadInput("--media-reorder-window", "must be at most " + LONGEST_WINDOW.toMinutes() + "m");
        }
    }

    /** Each playback's events are in order. */
    public record Outcome(List<Reported> reported, ScheduleChanges schedule) {}

    public Outcome apply(Tx tx, List<Entry> entries) {
        PlaybackBatch batch = new PlaybackBatch(tx, reorderWindow.toMillis(), held, idlePings);
        batch.catchUp(held.overdue(entries.get(0).receivedAt(), entries.size()));
        batch.receive(entries);
        return batch.save(ids, journalHolds.toMillis());
    }

    public boolean hasDue(Tx tx, Instant now) {
        if (!PlaybackRows.anyDue(tx, now) && held.overdue(now, 1).isEmpty()) {
            return false;
        }
        Instant reached = progress(tx, now);
        return PlaybackRows.anyDue(tx, reached) || !held.overdue(reached, 1).isEmpty();
    }

    /** Ends reorder windows and times playbacks out, some at a time. */
    public Outcome advance(Tx tx, Instant now) {
        PlaybackBatch batch = new PlaybackBatch(tx, reorderWindow.toMillis(), held, idlePings);
        batch.advance(progress(tx, now), PER_STEP);
        return batch.save(ids, journalHolds.toMillis());
    }

    /** While there is a backlog, time stands at its oldest entry: a playback is not silent if its pings are waiting. */
    private Instant progress(Tx tx, Instant now) {
        return journal.log().readUpTo(tx).filter(oldest -> !oldest.isAfter(now)).orElse(now);
    }

    public boolean hasExpired(Tx tx, Instant now) {
        Instant cutoff = now.minus(retention);
        return !PlaybackRows.closedAndReceivedBefore(tx, cutoff, 1).isEmpty() || Programs.anyExpired(tx, cutoff);
    }

    /** Removes some of the playbacks and programs that are past retention. */
    public void expire(Tx tx, Instant now) {
        Instant cutoff = now.minus(retention);
        PlaybackRows.delete(tx, PlaybackRows.closedAndReceivedBefore(tx, cutoff, PER_STEP));
        Programs.expire(tx, cutoff);
    }

    /** Removes every playback, open or closed, that carried one of these identities. */
    public void erase(Tx tx, Set<Identity> identities) {
        List<String> theirs = PlaybackRows.of(tx, identities);
        PlaybackRows.delete(tx, theirs);
        ids.close(tx, theirs);
    }
}
