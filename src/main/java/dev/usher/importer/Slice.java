package dev.usher.importer;

import dev.usher.dataset.Refusals;
import dev.usher.dataset.Submission;
import dev.usher.db.Tx;
import dev.usher.journal.Entry;
import dev.usher.journal.TableLog;
import dev.usher.json.BadInput;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Rows that commit together: what goes to the journal, and what is kept as refused. */
final class Slice {
    private final Instant now;
    private final List<Entry> loaded = new ArrayList<>();
    private final List<Entry> optOuts = new ArrayList<>();
    private final List<Refusals.Refused> refused = new ArrayList<>();

    Slice(Instant now) {
        this.now = now;
    }

    /** Loads or refuses a file's row, and tells whether it was loaded. */
    boolean convert(ImportJob job, Converter converter, Submission row, Source.Line line) {
        try {
            load(new Submission(row.datasetId(), converter.convert(line, now), null, null, job.asOf()));
            return true;
        } catch (BadInput e) {
            refuse(row, e.field(), converter.explain(e));
            return false;
        }
    }

    void load(Submission row) {
        loaded.add(row.entry(now));
    }

    void refuse(Submission row, String field, String reason) {
        refused.add(new Refusals.Refused(row, field, reason));
    }

    /** Takes effect without counting as a loaded row. */
    void optOut(Entry entry) {
        // The journal's own times must rise, whatever moment the opt-out speaks for.
        optOuts.add(new Entry(entry.kind(), entry.key(), now, entry.body()));
    }

    int loaded() {
        return loaded.size();
    }

    int refused() {
        return refused.size();
    }

    void store(Tx tx) {
        TableLog.insert(tx, loaded);
        TableLog.insert(tx, optOuts);
        Refusals.add(tx, refused, now);
    }
}
