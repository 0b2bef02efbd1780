package dev.usher.journal;

import dev.usher.db.Database;
import dev.usher.db.Row;
import dev.usher.db.Tx;
import dev.usher.db.Worker;
import dev.usher.http.Problem;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Appends from any thread are gathered and committed together by one writer thread, so many callers share one sync to
 * disk. An entry leaves the table in the transaction that applies it, which makes it take effect exactly once.
 */
public final class Journal implements AutoCloseable {
    /** Past either bound, callers are told to slow down. */
    private static final long MAX_UNPROCESSED = 200_000;

    private static final long MAX_UNWRITTEN_CHARS = 32L * 1024 * 1024;
    private static final int ENTRIES_PER_COMMIT = 2000;

    private final Database database;
    private final Worker writer = new Worker("journal", Duration.ofSeconds(1), this::commitWaiting);
    private final Queue<Append> waiting = new ConcurrentLinkedQueue<>();
    private final AtomicLong unwrittenChars = new AtomicLong();
    private final AtomicLong unprocessed = new AtomicLong();
    private final NavigableMap<Long, CompletableFuture<Long>> watchers = new ConcurrentSkipListMap<>();
    private volatile long processedUpTo;
    private volatile Runnable onAppend = () -> {};

    private record Append(List<Entry> entries, long chars, CompletableFuture<Long> written) {}

    /** An entry with its place in the journal. */
    public record Stored(long position, Entry entry) {}

    public Journal(Database database) {
        this.database = database;
        unprocessed.set(database.read(tx -> tx.number("SELECT count(*) FROM journal")));
        writer.start();
    }

    /**
     * Stores all of the entries or none. Succeeds once they are on disk, with a position at or after the last of them,
     * on the caller's Vert.x context if it has one. Fails with 429 when the journal is full.
     */
    public Future<Long> append(List<Entry> entries) {
        return onCallersContext(enqueue(entries));
    }

    /** {@link #append} for threads that may block. */
    public long appendAndWait(List<Entry> entries) {
        try {
            return enqueue(entries).join();
        } catch (java.util.concurrent.CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    private CompletableFuture<Long> enqueue(List<Entry> entries) {
        if (unprocessed.get() > MAX_UNPROCESSED || unwrittenChars.get() > MAX_UNWRITTEN_CHARS) {
            return CompletableFuture.failedFuture(new Problem(
                    429, "Usher is receiving more than it can process. Nothing was stored; send it again shortly."));
        }
        Append append = new Append(
                entries,
                entries.stream().mapToLong(entry -> entry.body().length()).sum(),
                new CompletableFuture<>());
        unwrittenChars.addAndGet(append.chars());
        waiting.add(append);
        writer.wake();
        return append.written();
    }

    private boolean commitWaiting() {
        if (waiting.isEmpty()) {
            return false;
        }
        List<Append> group = new ArrayList<>();
        try {
            // Taken once it is this thread's turn to write, so the group includes those who came during the wait.
            long position = database.write(tx -> insert(tx, take(group)));
            group.forEach(append -> append.written().complete(position));

        } catch (RuntimeException e) {
            if (group.isEmpty()) {
                take(group);
            }
            group.forEach(append -> append.written().completeExceptionally(e));
        }
        return true;
    }

    /** Appends as part of a larger transaction, however full the journal is. */
    public long insert(Tx tx, List<Entry> entries) {
        tx.batch(
                "INSERT INTO journal (kind, partition_key, received_at, body) VALUES (?, ?, ?, ?)",
                entries,
                entry -> Tx.row(entry.kind(), entry.key(), entry.receivedAt(), entry.body()));
        tx.afterCommit(() -> {
            unprocessed.addAndGet(entries.size());
            onAppend.run();
        });
        return lastPosition(tx);
    }

    /** The position of the latest entry that has yet to take effect; 0 if there is none. */
    public static long lastPosition(Tx tx) {
        return tx.number("SELECT max(position) FROM journal");
    }

    /** The position of the oldest entry that has yet to take effect, if there is one. */
    public static Optional<Long> firstPosition(Tx tx) {
        return Optional.of(tx.number("SELECT min(position) FROM journal")).filter(position -> position > 0);
    }

    private List<Entry> take(List<Append> group) {
        List<Entry> entries = new ArrayList<>();
        Append append;
        while (entries.size() < ENTRIES_PER_COMMIT && (append = waiting.poll()) != null) {
            unwrittenChars.addAndGet(-append.chars());
            group.add(append);
            entries.addAll(append.entries());
        }
        return entries;
    }

    public void onAppend(Runnable listener) {
        onAppend = listener;
    }

    /** How many acknowledged entries have yet to take effect. */
    public long unprocessed() {
        return unprocessed.get();
    }

    /** The oldest entries. */
    public List<Stored> read(Tx tx, int limit) {
        return tx.list(
                "SELECT * FROM journal ORDER BY position LIMIT ?",
                row -> new Stored(row.number("position"), entry(row)),
                limit);
    }

    static Entry entry(Row row) throws SQLException {
        return new Entry(
                row.choice("kind", Entry.Kind.class),
                row.text("partition_key"),
                row.instant("received_at"),
                row.text("body"));
    }

    /** Removes the entries up to this position. Call it in the transaction that applies them. */
    public void consume(Tx tx, long position) {
        int removed = tx.update("DELETE FROM journal WHERE position <= ?", position);
        tx.afterCommit(() -> {
            unprocessed.addAndGet(-removed);
            processedUpTo = position;
            releaseWatchers();
        });
    }

    /** Succeeds once everything up to this position has taken effect. */
    public Future<Long> processed(long position) {
        CompletableFuture<Long> watcher = watchers.computeIfAbsent(position, key -> new CompletableFuture<>());
        releaseWatchers();
        return onCallersContext(watcher);
    }

    private void releaseWatchers() {
        NavigableMap<Long, CompletableFuture<Long>> ready = watchers.headMap(processedUpTo, true);
        for (var watcher = ready.pollFirstEntry(); watcher != null; watcher = ready.pollFirstEntry()) {
            watcher.getValue().complete(watcher.getKey());
        }
    }

    private static Future<Long> onCallersContext(CompletionStage<Long> stage) {
        Context context = Vertx.currentContext();
        return context == null ? Future.fromCompletionStage(stage) : Future.fromCompletionStage(stage, context);
    }

    @Override
    public void close() {
        writer.close();
    }
}
