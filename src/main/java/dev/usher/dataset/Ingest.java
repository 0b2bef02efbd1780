package dev.usher.dataset;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Tx;
import dev.usher.feed.Forwarded;
import dev.usher.http.Problem;
import dev.usher.journal.Entry;
import dev.usher.journal.Quarantine;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.media.Reported;
import dev.usher.profile.Consent;
import dev.usher.register.Erased;
import dev.usher.schema.Schema;
import dev.usher.xdm.Event;
import dev.usher.xdm.ProfileRecord;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The pipeline's stage for datasets: maps, validates and stores what is bound for one, and passes it on to profiles. */
public record Ingest(Datasets datasets, MappingSets mappingSets, Admission admission, Relationships relationships) {

    /** Gives the entries that the later stages should see. Those that concern no dataset pass untouched. */
    public List<Entry> apply(Tx tx, List<Entry> entries, Erased erased, Instant now) {
        List<Entry> onward = new ArrayList<>(entries.size());
        List<Admission.Admitted> admitted = new ArrayList<>();
        List<Refusals.Refused> refused = new ArrayList<>();
        Map<Admission.Admitted, Instant> untimed = new IdentityHashMap<>();
        Map<String, Long> lookupRoom = new HashMap<>();
        for (Entry entry : entries) {
            Submission submission = submissionIn(entry);
            Dataset dataset = submission == null ? null : datasetOf(submission).orElse(null);
            if (submission == null) {
                onward.add(entry);
            } else if (submission.mark() != null && submission.record().isEmpty()) {
                onward.add(Entry.of(submission.mark(), entry.receivedAt()));
            } else if (dataset == null) {
                withoutDataset(tx, submission, entry).ifPresent(onward::add);
            } else {
                ObjectNode record = submission.record();
                try {
                    record = mapped(submission, dataset, now);
                    Admission.Admitted one = admission.admit(dataset, record, entry.receivedAt());
                    checkRoom(tx, one, lookupRoom);
                    admitted.add(one);
                    untimed.put(one, requireNonNullElse(submission.asOf(), entry.receivedAt()));
                    one.onward()
                            .map(next -> forwarded(submission, dated(submission, next)))
                            .ifPresent(onward::add);
                } catch (BadInput | Problem e) {
                    refused.add(Refusals.Refused.of(submission, e));
                    admission
                            .optOutsIn(dataset, record, requireNonNullElse(submission.asOf(), entry.receivedAt()))
                            .ifPresent(onward::add);
                }
                // Also if the schema has changed and now refuses the row, since its person is in the file.
                if (submission.mark() != null) {
                    onward.add(Entry.of(submission.mark(), entry.receivedAt()));
                }
            }
        }
        store(
                tx,
                erased.without(
                        tx,
                        admitted,
                        one -> Optional.of(new Erased.Dated(
                                one.row(), OptOuts.timeOf(one.row(), now, requireNonNull(untimed.get(one)))))),
                now);
        Refusals.add(tx, refused, now);
        return onward;
    }

    private @Nullable Submission submissionIn(Entry entry) {
        if (entry.kind() == Entry.Kind.SUBMISSION) {
            return Json.read(entry.body(), Submission.class);
        } else if (entry.kind() != Entry.Kind.RECORD || datasets.isEmpty()) {
            return null;
        }
        ProfileRecord record = entry.record();
        // No schema may stand in the way of an opt-out.
        boolean onlyConsent = record.xdm().has(Consent.FIELD) && record.xdm().size() == 2;
        return onlyConsent
                        || datasets.find(record.datasetId(), Schema.Content.PROFILES)
                                .isEmpty()
                ? null
                : Submission.of(
                        record.datasetId(),
                        record.xdm().put("timestamp", record.timestamp().toString()));
    }

    private Optional<Dataset> datasetOf(Submission submission) {
        return submission.live() == null
                ? datasets.find(submission.datasetId())
                : datasets.find(submission.datasetId(), Schema.Content.EVENTS);
    }

    /** A datastream may have a mapping set and no dataset; and a dataset may be deleted while its records wait. */
    private Optional<Entry> withoutDataset(Tx tx, Submission submission, Entry entry) {
        try {
            if (submission.live() == null) {
                throw new BadInput("Its dataset was deleted before it could be stored.");
            }
            Fields xdm = Fields.of(mapped(submission, null, entry.receivedAt()));
            Consent.check(xdm);
            return Optional.of(
                    forwarded(submission, Entry.of(Event.parse(xdm, entry.receivedAt()), entry.receivedAt())));
        } catch (BadInput e) {
            Quarantine.add(tx, entry, String.valueOf(e.getMessage()));
            return OptOuts.in(submission.record(), ProfileRecord.DEFAULT_DATASET, entry.receivedAt());
        }
    }

    /** A datastream's mappings read {@code xdm} and {@code data}, and add to the event. */
    private ObjectNode mapped(Submission submission, @Nullable Dataset dataset, Instant now) {
        Submission.Live live = submission.live();
        if (live == null || live.mappingSetId() == null) {
            return submission.record();
        }
        ObjectNode source =
                Json.object().<ObjectNode>set("xdm", submission.record()).set("data", live.data());
        ObjectNode event = mappingSets
                .mappings(live.mappingSetId(), "mappingSetId")
                .apply(source, submission.record().deepCopy(), now)
                .orThrow();
        return new Coercion(Conventions.NONE)
                .apply(dataset == null ? Datasets.OPEN : datasets.schemaOf(dataset), event);
    }

    /** Dates an imported row on its way to the profile, so that the stored row stays as it came. */
    private static Entry dated(Submission submission, Entry entry) {
        Instant asOf = submission.asOf();
        if (asOf == null || entry.kind() != Entry.Kind.RECORD) {
            return entry;
        }
        ProfileRecord record = entry.record();
        ProfileRecord mark = submission.mark();
        if (mark != null && record.xdm().get("lists") instanceof ObjectNode lists) {
            // The mark alone says when its person joined, whatever the row's time.
            mark.xdm().path("lists").fieldNames().forEachRemaining(lists::remove);
        }
        ObjectNode row = submission.record();
        boolean timed = row.hasNonNull("timestamp") || row.path("xdm").hasNonNull("timestamp");
        return Entry.of(
                new ProfileRecord(record.datasetId(), timed ? record.timestamp() : asOf, record.xdm()),
                entry.receivedAt());
    }

    private static Entry forwarded(Submission submission, Entry entry) {
        Submission.Live live = submission.live();
        return live == null || live.contextData() == null
                ? entry
                : new Forwarded(live.datastreamId(), entry.event().xdm(), live.contextData()).entry(entry.receivedAt());
    }

    private void checkRoom(Tx tx, Admission.Admitted row, Map<String, Long> room) {
        if (isLookup(row.datasetId())) {
            long left = room.computeIfAbsent(row.datasetId(), id -> Rows.MAX_LOOKUP_ROWS - Rows.count(tx, id));
            if (left <= 0 && Rows.find(tx, List.of(row.datasetId()), row.key()).isEmpty()) {
                throw new BadInput("A look-up dataset holds up to " + Rows.MAX_LOOKUP_ROWS + " rows.");
            }
            room.put(row.datasetId(), left - 1);
        }
    }

    private boolean isLookup(String datasetId) {
        return datasets.find(datasetId, Schema.Content.LOOKUPS).isPresent();
    }

    private void store(Tx tx, List<Admission.Admitted> admitted, Instant now) {
        admitted.stream()
                .collect(Collectors.groupingBy(Admission.Admitted::datasetId))
                .forEach((id, rows) -> {
                    if (!isLookup(id)) {
                        Rows.append(tx, rows, now);
                    } else if (Rows.replace(tx, id, rows)) {
                        relationships.rowsChanged(tx, datasets.get(id));
                    }
                    Activity.add(tx, id, rows.size(), 0, now);
                });
    }

    /**
     * Keeps the reporting events of playbacks as Usher made them.
     *
     * @param datasetOf the dataset id that a datastream names
     */
    public void keep(Tx tx, List<Reported> reported, UnaryOperator<String> datasetOf, Instant now) {
        if (!datasets.isEmpty()) {
            store(
                    tx,
                    reported.stream()
                            .flatMap(one ->
                                    datasets.find(datasetOf.apply(one.datastreamId()), Schema.Content.EVENTS).stream()
                                            .map(dataset -> new Admission.Admitted(
                                                    dataset.id(),
                                                    one.event().id(),
                                                    one.event().xdm(),
                                                    Optional.empty())))
                            .toList(),
                    now);
        }
    }
}
