package dev.usher.journal;

import dev.usher.db.Tx;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Where a journal keeps its entries. Every call may block. */
public interface Log extends AutoCloseable {
    /** Returns once the entries are durable. With none, it only finds out whether it could write. */
    Mark write(List<Entry> entries);

    /** After all that has been acknowledged. */
    Mark end();

    /** By partition, the position of the oldest entry that has yet to take effect. */
    Map<Integer, Long> firstUnapplied(Tx tx);

    /** How many entries have yet to take effect. */
    long unprocessed();

    /** Whether writers should be told to slow down. */
    boolean isFull();

    /** All that was received up to this instant has been read; empty if nothing is waiting. */
    Optional<Instant> readUpTo(Tx tx);

    Reader reader();

    @Override
    void close();
}
