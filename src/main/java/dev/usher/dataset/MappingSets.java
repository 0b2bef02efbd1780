package dev.usher.dataset;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.usher.dataprep.Mappings;
import dev.usher.db.Database;
import dev.usher.http.Problem;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.profile.Consent;
import dev.usher.schema.Registry;
import dev.usher.schema.Schema;
import dev.usher.xdm.IdentityMap;
import dev.usher.xdm.Ids;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The saved mapping sets, held in memory ready to run. Thread-safe. */
public final class MappingSets {
    private static final int MAX_SETS = 500;

    private final Database database;
    private final Registry registry;
    private final Clock clock;
    private final Map<String, Saved> byId = new ConcurrentHashMap<>();

    private record Saved(ObjectNode document, Mappings mappings) {}

    public MappingSets(Database database, Registry registry, Clock clock) {
        this.database = database;
        this.registry = registry;
        this.clock = clock;
        database.mirror(
                tx -> tx.list("SELECT document FROM mapping_set", row -> row.object("document"))
                        .forEach(document -> byId.put(
                                document.get("id").asText(), new Saved(document, Mappings.parse(Fields.of(document))))),
                "mapping_set");
    }

    /** @param field where the id stands in the user's document */
    public Mappings mappings(String id, String field) {
        return Optional.ofNullable(byId.get(id))
                .orElseThrow(() -> new BadInput(
                        field, "is not the id of a mapping set; see /data/foundation/conversion/mappingSets"))
                .mappings();
    }

    public ObjectNode get(String id) {
        return Optional.ofNullable(byId.get(id))
                .orElseThrow(() -> Problem.notFound("mapping set", id))
                .document();
    }

    public List<ObjectNode> all() {
        return new TreeMap<>(byId).values().stream().map(Saved::document).toList();
    }

    Optional<Schema> outputSchema(Fields set) {
        Fields ref = set.objectOrEmpty("outputSchema").objectOrEmpty("schemaRef");
        return ref.optionalText("id")
                .map(id -> registry.catalogue()
                        .schema(id)
                        .orElseThrow(() -> ref.bad("id", "is not the $id of one of your schemas")));
    }

    /** Refuses a destination that the schema does not have. */
    public static void checkDestination(Mappings.Mapping mapping, Schema schema) {
        List<String> names = mapping.target().steps().stream()
                .flatMap(step -> Stream.ofNullable(step.name()))
                .toList();
        if (!List.of(IdentityMap.FIELD, Consent.FIELD, "timestamp").contains(names.get(0))
                && Schema.field(schema.tree(), names).isMissingNode()) {
            throw new BadInput(
                    "destination",
                    "is " + mapping.destination() + ", which is not a field of the schema \"" + schema.title() + "\"");
        }
    }

    /** @param replacedId null for a new one */
    public ObjectNode put(@Nullable String replacedId, Fields given) {
        Mappings mappings = Mappings.parse(given);
        outputSchema(given).ifPresent(schema -> mappings.all().forEach(mapping -> checkDestination(mapping, schema)));
        return database.write(tx -> {
            if (replacedId == null && byId.size() >= MAX_SETS) {
                throw new BadInput("There are already " + MAX_SETS + " mapping sets, which is the limit.");
            }
            JsonNode old = replacedId == null ? Json.object() : get(replacedId);
            String id = old.path("id").asText(newId());
            ObjectNode document = given.node()
                    .put("id", id)
                    .put("version", old.path("version").asInt(-1) + 1)
                    .put("createdDate", old.path("createdDate").asLong(clock.millis()))
                    .put("modifiedDate", clock.millis());
            given.objects("mappings").forEach(mapping -> mapping.node().putIfAbsent("id", TextNode.valueOf(newId())));
            tx.update(
                    "INSERT INTO mapping_set (id, document) VALUES (?, ?) ON CONFLICT (id) DO UPDATE SET document = excluded.document",
                    id,
                    document);
            tx.afterCommit(() -> byId.put(id, new Saved(document, mappings)));
            return document;
        });
    }

    private static String newId() {
        return Ids.hex();
    }
}
