package dev.usher.journal;

import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.db.Worker;
import dev.usher.http.Problem;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** Appends from any thread are gathered and written together by one thread, so many callers share one sync to disk. */
public final class Journal implements AutoCloseable {
    private static final long MAX_UNWRITTEN_CHARS = 32L * 1024 * 1024;
    private static final int ENTRIES_PER_WRITE = 5000;
    private static final Duration TICK = Duration.ofMillis(100);

    private final Database database;
    private final Log log;
    private final Worker writer = new Worker("journal", TICK, this::writeWaiting);
    private final Worker notifier = new Worker("journal watchers", Duration.ofMillis(20), this::tellWatchers);
    private final Queue<Append> waiting = new ConcurrentLinkedQueue<>();
    private final Queue<Watcher> watchers = new ConcurrentLinkedQueue<>();
    private final AtomicLong unwrittenChars = new AtomicLong();
    private long fullnessCheckedAt;
    private int writtenSinceCheck;
    private volatile boolean full;
    private volatile boolean failing;

    private record Append(List<Entry> entries, long chars, CompletableFuture<Mark> written) {}

    private record Watcher(Mark mark, CompletableFuture<Mark> applied) {}

    public Journal(Database database, Log log) {
        this.database = database;
        this.log = log;
        writer.start();
        notifier.start();
    }

    public Log log() {
        return log;
    }

    /**
     * Succeeds once the entries are durable, on the caller's Vert.x context if it has one. Fails with 429 when the
     * journal is full.
     */
    public Future<Mark> append(List<Entry> entries) {
        return onCallersContext(enqueue(entries));
    }

    /** {@link #append} for threads that may block. */
    public Mark appendAndWait(List<Entry> entries) {
        try {
            return enqueue(entries).join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    private CompletableFuture<Mark> enqueue(List<Entry> entries) {
        if (full || unwrittenChars.get() > MAX_UNWRITTEN_CHARS) {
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

    private boolean writeWaiting() {
        List<Append> group = new ArrayList<>();
        List<Entry> entries = new ArrayList<>();
        Append append;
        while (entries.size() < ENTRIES_PER_WRITE && (append = waiting.poll()) != null) {
            unwrittenChars.addAndGet(-append.chars());
            group.add(append);
            entries.addAll(append.entries());
        }
        if (group.isEmpty()) {
            full = full && log.isFull();
            return false;
        }
        try {
            Mark mark = log.write(entries);
            failing = false;
            checkFullness(entries.size());
            group.forEach(written -> written.written().complete(mark));
        } catch (RuntimeException | OutOfMemoryError e) {
            failing = true;
            group.forEach(failed -> failed.written().completeExceptionally(e));
        }
        return true;
    }

    private void checkFullness(int written) {
        writtenSinceCheck += written;
        if (writtenSinceCheck >= ENTRIES_PER_WRITE || System.nanoTime() - fullnessCheckedAt > TICK.toNanos()) {
            writtenSinceCheck = 0;
            fullnessCheckedAt = System.nanoTime();
            try {
                full = log.isFull();
            } catch (RuntimeException e) {
                // The entries are stored, so their callers must not be told otherwise.
                full = false;
            }
        }
    }

    /** Why events are being refused, if they are. After a failed write it tries an empty one, and so may block. */
    public Optional<String> trouble() {
        if (failing) {
            try {
                appendAndWait(List.of());
            } catch (RuntimeException e) {
                return Optional.of("The journal cannot be written.");
            }
        }
        return full ? Optional.of("The journal is full.") : Optional.empty();
    }

    /** How many acknowledged entries have yet to take effect. Blocks. */
    public long unprocessed() {
        return log.unprocessed();
    }

    public boolean isApplied(Tx tx, Mark mark) {
        return mark.isBefore(log.firstUnapplied(tx));
    }

    /** Succeeds once everything up to the mark has taken effect, and fails if that takes longer than {@code patience}. */
    public Future<Mark> processed(Mark mark, Duration patience) {
        CompletableFuture<Mark> applied =
                new CompletableFuture<Mark>().orTimeout(patience.toMillis(), TimeUnit.MILLISECONDS);
        watchers.add(new Watcher(mark, applied));
        notifier.wake();
        return onCallersContext(applied);
    }

    /** Has watchers looked at sooner than their next tick. */
    public void applied() {
        if (!watchers.isEmpty()) {
            notifier.wake();
        }
    }

    private boolean tellWatchers() {
        watchers.removeIf(watcher -> watcher.applied().isDone());
        // Those who come during the read wait for the next, since its snapshot may be older than their entries.
        List<Watcher> present = List.copyOf(watchers);
        if (!present.isEmpty()) {
            Map<Integer, Long> firstUnapplied = database.read(log::firstUnapplied);
            present.stream()
                    .filter(watcher -> watcher.mark().isBefore(firstUnapplied))
                    .forEach(watcher -> watcher.applied().complete(watcher.mark()));
        }
        return false;
    }

    private static Future<Mark> onCallersContext(CompletableFuture<Mark> stage) {
        Context context = Vertx.currentContext();
        return context == null ? Future.fromCompletionStage(stage) : Future.fromCompletionStage(stage, context);
    }

    @Override
    public void close() {
        writer.close();
        notifier.close();
    }
}
