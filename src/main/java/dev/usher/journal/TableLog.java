package dev.usher.journal;

import dev.usher.db.Database;
import dev.usher.db.Overtaken;
import dev.usher.db.Row;
import dev.usher.db.Tx;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * The journal as a table. An entry is deleted by the transaction that applies it, so the table itself is the reader's
 * position, and a row that commits late is simply read later.
 */
public final class TableLog implements Log, Reader {
    static final int PARTITION = -1;
    private static final int BATCH = 2000;
    private static final long BATCH_BYTES = 4L * 1024 * 1024;
    private static final int PROBE_CHARS = 64 * 1024;
    private static final long MAX_UNPROCESSED = 200_000;

    private final Database database;
    private final Semaphore arrivals = new Semaphore(0);

    public TableLog(Database database) {
        this.database = database;
    }

    @Override
    public Mark write(List<Entry> entries) {
        Mark end = database.writeAlongside(tx -> {
            if (entries.isEmpty()) {
                probe(tx);
            }
            insert(tx, entries);
            return end(tx);
        });
        if (arrivals.availablePermits() == 0) {
            arrivals.release();
        }
        return end;
    }

    /** Needs room on the disk, and leaves nothing. */
    private static void probe(Tx tx) {
        insert(tx, List.of(new Entry(Entry.Kind.EVENT, "", Instant.EPOCH, " ".repeat(PROBE_CHARS))));
        tx.update("DELETE FROM journal WHERE received_at = 0");
    }

    /** Appends as part of a larger transaction, however full the journal is.  */
    public static void insert(Tx tx, List<Entry> entries) {
        tx.batch(
                "INSERT INTO journal (kind, partition_key, received_at, body) VALUES (?, ?, ?, ?)",
                entries,
                entry -> Tx.row(entry.kind(), entry.key(), entry.receivedAt(), entry.body()));
    }

    @Override
    public Mark end() {
        return database.read(TableLog::end);
    }

    private static Mark end(Tx tx) {
        return new Mark(Map.of(PARTITION, tx.number("SELECT max(position) FROM journal")));
    }

    @Override
    public Map<Integer, Long> firstUnapplied(Tx tx) {
        return tx.first(
                        "SELECT position FROM journal ORDER BY position LIMIT 1",
                        row -> Map.of(PARTITION, row.number("position")))
                .orElse(Map.of());
    }

    @Override
    public long unprocessed() {
        return database.read(tx -> tx.number("SELECT count(*) FROM journal"));
    }

    @Override
    public boolean isFull() {
        // Counting is the dearer question, so it is asked only when the positions are far enough apart.
        long span = database.read(
                tx -> tx.number("SELECT (SELECT max(position) FROM journal) - (SELECT min(position) FROM journal)"));
        return span >= MAX_UNPROCESSED && unprocessed() > MAX_UNPROCESSED;
    }

    @Override
    public Optional<Instant> readUpTo(Tx tx) {
        return tx.first(
                "SELECT received_at FROM journal ORDER BY position LIMIT 1",
                row -> row.instant("received_at").minusMillis(1));
    }

    @Override
    public Reader reader() {
        return this;
    }

    @Override
    public List<Placed> poll(Duration patience) {
        arrivals.drainPermits();
        List<Placed> oldest = oldest();
        try {
            return oldest.isEmpty() && arrivals.tryAcquire(patience.toMillis(), TimeUnit.MILLISECONDS)
                    ? oldest()
                    : oldest;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return oldest;
        }
    }

    private List<Placed> oldest() {
        return database.read(tx -> {
            int count = BATCH;
            while (count > 1
                    && tx.number(
                                    "SELECT sum(bytes) FROM (SELECT octet_length(body) AS bytes FROM journal ORDER BY position LIMIT ?) AS oldest",
                                    count)
                            > BATCH_BYTES) {
                count /= 2;
            }
            return tx.list(
                    "SELECT * FROM journal ORDER BY position LIMIT ?",
                    row -> new Placed(PARTITION, row.number("position"), entry(row)),
                    count);
        });
    }

    static Entry entry(Row row) throws SQLException {
        return new Entry(
                row.choice("kind", Entry.Kind.class),
                row.text("partition_key"),
                row.instant("received_at"),
                row.text("body"));
    }

    @Override
    public void consume(Tx tx, List<Placed> entries) {
        if (tx.update(
                        "DELETE FROM journal WHERE position IN numbers(?)",
                        entries.stream().map(Placed::position).toList())
                < entries.size()) {
            throw new Overtaken("A batch of the journal");
        }
    }

    @Override
    public void settle() {}

    @Override
    public void close() {}
}
