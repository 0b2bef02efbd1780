package dev.usher.journal;

import dev.usher.db.Tx;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Reads the journal's table and a topic by turns, never both in one batch, so that a race for rows costs the topic nothing. */
final class TableBeside implements Reader {
    private static final long IDLE_CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private final Reader table;
    private final Reader topic;
    private Reader current;
    private boolean tableBusy = true;
    private long tableCheckedAt;

    TableBeside(Reader table, Reader topic) {
        this.table = table;
        this.topic = topic;
        this.current = topic;
    }

    @Override
    public List<Placed> poll(Duration patience) {
        if (current == topic && (tableBusy || System.nanoTime() - tableCheckedAt > IDLE_CHECK_NANOS)) {
            List<Placed> rows = table.poll(Duration.ZERO);
            tableCheckedAt = System.nanoTime();
            tableBusy = !rows.isEmpty();
            if (tableBusy) {
                current = table;
                return rows;
            }
        }
        current = topic;
        return topic.poll(tableBusy ? Duration.ZERO : patience);
    }

    @Override
    public void consume(Tx tx, List<Placed> entries) {
        current.consume(tx, entries);
    }

    @Override
    public void settle() {
        current.settle();
    }

    @Override
    public void close() {
        topic.close();
    }
}
