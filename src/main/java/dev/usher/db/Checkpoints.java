package dev.usher.db;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/**
 * Copies SQLite's write-ahead log into the database file beside the writer, which waits only for the last of it. The log
 * is let grow first, since a page that was written many times is copied once.
 */
final class Checkpoints implements AutoCloseable {
    /** What the log's file is cut back to when it begins again. */
    static final int KEPT_BYTES = 128 * 1024 * 1024;

    private static final int COPY_AT_PAGES = 32_000;
    private static final int FEW_PAGES = 2000;
    private static final int MAX_PASSES = 4;
    private static final int WAIT_FOR_READERS_MS = 100;
    private static final int WAIT_LONGER_MS = 500;
    /** Writers lose a tenth of their time, at most, to a reader that does not end. */
    private static final long REST_PER_WAIT = 10;

    private final Pool connection;
    private final Consumer<Runnable> inTurn;
    private final Worker worker = new Worker("checkpoints", Duration.ofMillis(100), this::step);

    private long restUntilNanos = System.nanoTime();

    private record Progress(boolean blocked, int pages, int copied) {}

    /** @param inTurn runs something while nobody writes */
    Checkpoints(Pool connection, Consumer<Runnable> inTurn) {
        this.connection = connection;
        this.inTurn = inTurn;
    }

    void start() {
        worker.start();
    }

    private synchronized boolean step() {
        if (restUntilNanos - System.nanoTime() > 0) {
            return false;
        }
        Progress before = checkpoint("NOOP", 0);
        if (before.pages() < COPY_AT_PAGES || before.pages() == before.copied()) {
            return false;
        }
        for (int pass = 0; pass < MAX_PASSES && before.pages() - before.copied() > FEW_PAGES; pass++) {
            if (checkpoint("PASSIVE", 0).copied() == before.copied()) {
                // A long read, such as a backup, still needs the old pages.
                return false;
            }
            before = checkpoint("NOOP", 0);
        }
        int patience = before.pages() < 4 * COPY_AT_PAGES ? WAIT_FOR_READERS_MS : WAIT_LONGER_MS;
        if (!finish("RESTART", patience)) {
            restUntilNanos = System.nanoTime()
                    + Duration.ofMillis(REST_PER_WAIT * patience).toNanos();
        }
        return false;
    }

    /** Returns false if a long read keeps the log from being emptied. */
    synchronized boolean empty() {
        // Done first, so that little is left for the turn.
        checkpoint("PASSIVE", 0);
        return finish("TRUNCATE", WAIT_LONGER_MS);
    }

    private boolean finish(String mode, int patienceMillis) {
        AtomicBoolean blocked = new AtomicBoolean();
        inTurn.accept(() -> blocked.set(checkpoint(mode, patienceMillis).blocked()));
        return !blocked.get();
    }

    private Progress checkpoint(String mode, int patienceMillis) {
        return connection.outsideTransaction(statements -> {
            statements.number("PRAGMA busy_timeout = " + patienceMillis);
            return statements
                    .first(
                            "PRAGMA wal_checkpoint(" + mode + ")",
                            row -> new Progress(
                                    row.integer("busy") != 0, row.integer("log"), row.integer("checkpointed")))
                    .orElseThrow();
        });
    }

    @Override
    public void close() {
        worker.close();
        connection.close();
    }
}
