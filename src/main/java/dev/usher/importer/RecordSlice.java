package dev.usher.importer;

import dev.usher.audience.Loads;
import dev.usher.dataset.Refusals;
import dev.usher.dataset.Submission;
import dev.usher.db.Tx;
import dev.usher.journal.Entry;
import dev.usher.journal.TableLog;
import dev.usher.json.BadInput;
import dev.usher.xdm.ProfileRecord;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Rows on their way into a dataset: what goes to the journal, and what is kept as refused. */
final class RecordSlice implements Slice {
    private final ImportJob job;
    private final Converter converter;
    private final Instant now;
    private final Optional<Roll> roll;
    private final List<Entry> loaded = new ArrayList<>();
    private final List<Entry> optOuts = new ArrayList<>();
    private final List<Refusals.Refused> refused = new ArrayList<>();

    RecordSlice(Imports imports, ImportJob job, Converter converter) {
        this.job = job;
        this.converter = converter;
        this.now = imports.clock().instant();
        this.roll = job.settings().listKey().map(list -> new Roll(imports.marks(list), job.listedAsOf()));
    }

    @Override
    public void take(Submission.Place place, Source.Line line) {
        if (!convert(new Submission(job.datasetId(), line.values(), null, place), line)) {
            salvage(line);
        }
    }

    /** Loads or refuses a file's row, and tells whether it was loaded. */
    boolean convert(Submission row, Source.Line line) {
        try {
            Converter.Converted converted = converter.convert(line, now);
            ProfileRecord mark =
                    roll.map(people -> people.join(converted.forProfile())).orElse(null);
            loaded.add(Submission.imported(row.datasetId(), converted.record(), job.asOf(), mark)
                    .entry(now));
            return true;
        } catch (BadInput e) {
            refuse(row, e.field(), converter.explain(e));
            return false;
        }
    }

    void refuse(Submission row, String field, String reason) {
        refused.add(new Refusals.Refused(row, field, reason));
    }

    /** What holds of a refused row all the same: its opt-outs, and that its person is in the file. */
    private void salvage(Source.Line line) {
        // The journal's own times must rise, whatever moment the opt-out speaks for.
        converter
                .optOutsIn(line, job.asOf())
                .ifPresent(entry -> optOuts.add(new Entry(entry.kind(), entry.key(), now, entry.body())));
        if (job.replaces()) {
            roll.ifPresent(people -> people.keep(converter.identitiesIn(line, now)));
        }
    }

    @Override
    public int loaded() {
        return loaded.size();
    }

    @Override
    public int refused() {
        return refused.size();
    }

    @Override
    public void store(Tx tx) {
        // First, so that a row which joins two profiles finds no removal left in either.
        roll.ifPresent(people -> people.store(tx, now));
        TableLog.insert(tx, loaded);
        TableLog.insert(tx, optOuts);
        Refusals.add(tx, refused, now);
        Loads.wrote(tx, job.id(), converter.writes());
    }
}
