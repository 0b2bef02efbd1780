package dev.usher.journal;

import dev.usher.db.Tx;
import java.time.Duration;
import java.util.List;

/** One processor's share of the journal. Owned by one thread, which calls {@link #poll} and {@link #settle} in turn. */
public interface Reader extends AutoCloseable {
    /** The next entries to apply, in order. If the last ones were never settled, those not consumed come again. */
    List<Placed> poll(Duration patience);

    /**
     * Marks the next few of the polled entries as applied, in the transaction that applies them. That is what makes each
     * take effect exactly once.
     *
     * @throws Overtaken if they are another node's by now
     */
    void consume(Tx tx, List<Placed> entries);

    /** All that was polled has been consumed. */
    void settle();

    @Override
    void close();
}
