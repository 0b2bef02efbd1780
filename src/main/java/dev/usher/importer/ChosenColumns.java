package dev.usher.importer;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.dataprep.DataPath;
import dev.usher.dataprep.Mappings;
import dev.usher.json.BadInput;
import dev.usher.xdm.IdentityMap;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/** The address columns that the user's mappings name. Each mapping stands alone, so several may fill one namespace. */
final class ChosenColumns implements AddressColumns {
    private final Mappings mappings;
    private final MappedColumns columns;
    private final Sample sample;
    private final Instant now;

    ChosenColumns(Mappings mappings, Sample sample, Instant now) {
        this.mappings = mappings;
        this.columns = new MappedColumns(mappings);
        this.sample = sample;
        this.now = now;
    }

    /** Refuses a mapping to anything but an identity, since a misspelt one would leave its addresses off the list. */
    static AddressKind kindOf(Mappings.Mapping mapping) {
        List<DataPath.Step> steps = mapping.target().steps();
        String code = steps.size() > 1 ? steps.get(1).name() : null;
        if (code == null || !mapping.target().root().equals(IdentityMap.FIELD)) {
            throw new BadInput("A mapping writes " + mapping.destination()
                    + ", but a do-not-contact import takes only addresses. Map to a field such as identityMap.Email.");
        }
        return AddressKind.in(code);
    }

    @Override
    public List<String> names() {
        return List.copyOf(mappings.roots());
    }

    @Override
    public void check() {
        if (sample.hasAllColumns()) {
            columns.requireAmong(sample.columns());
        }
    }

    @Override
    public List<AddressCell> cells(ObjectNode row) {
        ObjectNode named = columns.named(row);
        return mappings.all().stream().flatMap(mapping -> cells(mapping, named)).toList();
    }

    private Stream<AddressCell> cells(Mappings.Mapping mapping, ObjectNode row) {
        String column = mapping.roots().isEmpty() ? mapping.destination() : String.join(", ", mapping.roots());
        AddressKind kind = kindOf(mapping);
        try {
            return AddressCell.in(column, kind, mapping.value().apply(row, now));
        } catch (BadInput e) {
            return Stream.of(new AddressCell(column, kind, "", "cannot be worked out: " + e.getMessage()));
        }
    }

    @Override
    public boolean areAllAddresses() {
        return false;
    }
}
