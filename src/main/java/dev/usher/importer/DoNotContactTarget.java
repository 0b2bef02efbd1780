package dev.usher.importer;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.dataprep.Mappings;
import dev.usher.dataset.Refusals;
import dev.usher.dataset.Submission;
import dev.usher.db.Tx;
import dev.usher.json.BadInput;
import dev.usher.json.Json;
import dev.usher.xdm.Identity;
import dev.usher.xdm.IdentityMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A file whose addresses go on the do-not-contact list. Nothing else of it is kept, but the cells that were refused. */
final class DoNotContactTarget implements Target {
    private final Imports imports;
    private final ImportJob job;
    private final Sample sample;
    private final AddressColumns columns;

    /**
     * @param addresses each under all the namespaces that it may be in
     * @param badCells by column
     * @param error null if the whole row is good
     */
    private record Row(
            List<List<Identity>> addresses,
            ObjectNode badCells,
            @Nullable String error) {
        List<Identity> identities() {
            return addresses.stream().flatMap(List::stream).distinct().toList();
        }
    }

    DoNotContactTarget(Imports imports, ImportJob job, Sample sample) {
        this.imports = imports;
        this.job = job;
        this.sample = sample;
        Mappings mappings = job.settings().mappings(imports.ingest().mappingSets());
        columns = mappings == null
                ? new FoundColumns(imports.ingest().admission().namespaces(), sample)
                : new ChosenColumns(mappings, sample, job.asOf());
    }

    private Row read(Source.Line line) {
        List<List<Identity>> addresses = new ArrayList<>();
        ObjectNode badCells = Json.object();
        List<String> errors = new ArrayList<>();
        for (AddressCell cell : columns.cells(line.values())) {
            try {
                // The cells of a flawed row may have moved, and any text would pass for an id.
                if (line.flaw() == null || (cell.kind().isContact() && columns.areAllAddresses())) {
                    addresses.add(cell.identities(imports.doNotContact()));
                }
            } catch (BadInput e) {
                badCells.withArrayProperty(cell.column()).add(cell.text());
                errors.add(String.valueOf(e.getMessage()).replaceFirst("\\.?$", "."));
            }
        }
        if (line.flaw() != null) {
            return new Row(addresses, Json.object(), line.flaw());
        } else if (addresses.isEmpty() && errors.isEmpty()) {
            errors.add("The row has no address in " + String.join(", ", columns.names()) + ".");
        }
        return new Row(
                addresses,
                badCells,
                errors.isEmpty()
                        ? null
                        : String.join(" ", errors.stream().distinct().toList()));
    }

    @Override
    public ObjectNode options() {
        return job.options();
    }

    @Override
    public void check() {
        columns.check();
        if (sample.lines().stream().allMatch(line -> read(line).addresses().isEmpty())) {
            throw sample.noGoodRow(String.valueOf(read(sample.lines().get(0)).error()));
        }
    }

    @Override
    public Imports.PreviewRow preview(Source.Line line) {
        Row row = read(line);
        ObjectNode map =
                IdentityMap.write(row.identities(), imports.ingest().admission().namespaces()::spelling);
        return new Imports.PreviewRow(
                line.number(),
                line.values(),
                map.isEmpty() ? null : Json.object().set(IdentityMap.FIELD, map),
                row.error());
    }

    @Override
    public List<String> addressColumns() {
        return columns.names();
    }

    @Override
    public Set<String> writes() {
        return Set.of();
    }

    @Override
    public Slice newSlice() {
        return new Listing();
    }

    private final class Listing implements Slice {
        private final List<Identity> identities = new ArrayList<>();
        private final List<Refusals.Refused> refused = new ArrayList<>();
        private int loaded;
        private int listed;

        @Override
        public void take(Submission.Place place, Source.Line line) {
            Row row = read(line);
            identities.addAll(row.identities());
            listed += row.addresses().size();
            if (row.error() == null) {
                loaded++;
            } else {
                refused.add(new Refusals.Refused(
                        new Submission(job.datasetId(), row.badCells(), null, place), "", row.error()));
            }
        }

        @Override
        public int loaded() {
            return loaded;
        }

        @Override
        public int refused() {
            return refused.size();
        }

        @Override
        public int listed() {
            return listed;
        }

        @Override
        public void store(Tx tx) {
            imports.doNotContact().add(tx, identities);
            Refusals.add(tx, refused, imports.clock().instant());
        }
    }
}
