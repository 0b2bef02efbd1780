package dev.usher.dataset;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Tx;
import dev.usher.http.Problem;
import dev.usher.profile.Lookups;
import dev.usher.profile.Profile;
import dev.usher.schema.Catalogue;
import dev.usher.schema.Registry;
import dev.usher.schema.Schema;
import dev.usher.xdm.Event;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Follows one-to-one descriptors to look-up rows, and has profiles looked at again when what they lead to changes. */
public final class Relationships implements Lookups, Registry.Dependant {
    private final Datasets datasets;
    private final Consumer<Tx> reevaluate;

    /** @param reevaluate starts the work of bringing audiences and activations up to date */
    public Relationships(Datasets datasets, Consumer<Tx> reevaluate) {
        this.datasets = datasets;
        this.reevaluate = reevaluate;
    }

    static List<Schema.Relationship> of(Catalogue catalogue, Schema.Content content) {
        return catalogue.schemas().stream()
                .filter(schema -> schema.content() == content)
                .flatMap(schema -> schema.relationships().stream())
                .distinct()
                .toList();
    }

    private static List<Schema.Relationship> all(Catalogue catalogue) {
        return Stream.of(Schema.Content.PROFILES, Schema.Content.EVENTS)
                .flatMap(content -> of(catalogue, content).stream())
                .toList();
    }

    public void rowsChanged(Tx tx, Dataset dataset) {
        if (all(datasets.catalogue()).stream()
                .anyMatch(relationship -> relationship.targetId().equals(dataset.schemaId()))) {
            reevaluate.accept(tx);
        }
    }

    @Override
    public boolean hasData(Tx tx, String schemaId) {
        return datasets.withSchema(schemaId).stream()
                .anyMatch(dataset -> !Rows.newest(tx, dataset.id(), 1).isEmpty());
    }

    @Override
    public void changing(Tx tx, Catalogue before, Catalogue after) {
        for (Dataset dataset : datasets.all()) {
            if (dataset.schemaId() != null && after.schema(dataset.schemaId()).isEmpty()) {
                throw Problem.conflict(
                        "The dataset \"" + dataset.name() + "\" uses this schema. Delete the dataset first.");
            }
        }
        if (!all(before).equals(all(after))) {
            reevaluate.accept(tx);
        }
    }

    @Override
    public Reader in(Tx tx) {
        return new Joining(
                tx, of(datasets.catalogue(), Schema.Content.PROFILES), of(datasets.catalogue(), Schema.Content.EVENTS));
    }

    private record Key(String schemaId, String id) {}

    private final class Joining implements Reader {
        private final Tx tx;
        private final List<Schema.Relationship> ofProfiles;
        private final List<Schema.Relationship> ofEvents;
        private final Map<Key, Optional<ObjectNode>> rows = new HashMap<>();

        Joining(Tx tx, List<Schema.Relationship> ofProfiles, List<Schema.Relationship> ofEvents) {
            this.tx = tx;
            this.ofProfiles = ofProfiles;
            this.ofEvents = ofEvents;
        }

        @Override
        public UnaryOperator<ObjectNode> forAttributes(Profile profile) {
            for (Schema.Relationship relationship : ofProfiles) {
                profile.fragments().stream()
                        .flatMap(fragment -> fragment.leaves().stream())
                        .filter(leaf -> leaf.path().equals(relationship.path()))
                        .forEach(leaf -> row(relationship, leaf.value()));
            }
            return attributes -> joined(attributes, ofProfiles);
        }

        @Override
        public List<Event> addTo(List<Event> events) {
            return ofEvents.isEmpty()
                    ? events
                    : events.stream()
                            .map(event -> new Event(
                                    event.id(),
                                    event.type(),
                                    event.timestamp(),
                                    joined(event.xdm().deepCopy(), ofEvents)))
                            .toList();
        }

        private ObjectNode joined(ObjectNode record, List<Schema.Relationship> relationships) {
            for (Schema.Relationship relationship : relationships) {
                int last = relationship.path().size() - 1;
                String name = relationship.path().get(last);
                if (Admission.at(record, relationship.path().subList(0, last)) instanceof ObjectNode holder) {
                    row(relationship, holder.path(name)).ifPresent(row -> holder.set(name + SUFFIX, row));
                }
            }
            return record;
        }

        private Optional<ObjectNode> row(Schema.Relationship relationship, JsonNode id) {
            return !id.isTextual()
                    ? Optional.empty()
                    : rows.computeIfAbsent(
                            new Key(relationship.targetId(), id.asText()),
                            key -> Rows.find(
                                            tx,
                                            datasets.withSchema(key.schemaId()).stream()
                                                    .map(Dataset::id)
                                                    .toList(),
                                            key.id())
                                    .map(Relationships::lifted));
        }
    }

    /** A look-up's fields are all custom, so its tenant object would only lengthen every path. */
    private static ObjectNode lifted(ObjectNode row) {
        return row.remove(Registry.TENANT_FIELD) instanceof ObjectNode custom ? row.setAll(custom) : row;
    }
}
