package dev.usher.schema;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.http.Problem;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.xdm.Ids;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The tenant's resources and descriptors, held in memory. A change is made only if the whole still fits. Thread-safe. */
public final class Registry {
    public static final String TENANT = "usher";
    public static final String TENANT_FIELD = "_" + TENANT;
    private static final int MAX_RESOURCES = 500;
    private static final int MAX_DESCRIPTORS = 2000;

    private final Database database;
    private final Clock clock;
    private final List<Dependant> dependants = new CopyOnWriteArrayList<>();
    private volatile Catalogue catalogue = new Catalogue(Map.of(), Map.of());

    /** Something that is built on schemas. */
    public interface Dependant {
        boolean hasData(Tx tx, String schemaId);

        /** Runs inside the change, and may refuse it. */
        void changing(Tx tx, Catalogue before, Catalogue after);
    }

    public Registry(Database database, Clock clock) {
        this.database = database;
        this.clock = clock;
        database.mirror(
                tx -> catalogue = new Catalogue(load(tx, "schema_resource"), load(tx, "schema_descriptor")),
                "schema_resource",
                "schema_descriptor");
    }

    private static Map<String, ObjectNode> load(Tx tx, String table) {
        Map<String, ObjectNode> documents = new TreeMap<>();
        tx.each("SELECT * FROM " + table, row -> documents.put(row.text("id"), row.object("document")));
        return documents;
    }

    public void add(Dependant dependant) {
        dependants.add(dependant);
    }

    public Catalogue catalogue() {
        return catalogue;
    }

    ObjectNode get(String container, Kind kind, String id) {
        return catalogue
                .find(id)
                .filter(found -> found.path("meta:containerId").asText().equals(container))
                .filter(found -> kind.is(found) || (kind == Kind.SCHEMAS && Kind.UNIONS.is(found)))
                .orElseThrow(() -> Problem.notFound("resource among the " + container + " " + kind.word(), id));
    }

    private ObjectNode own(Kind kind, String id) {
        ObjectNode found = get("tenant", kind, id);
        if (Kind.UNIONS.is(found)) {
            throw new Problem(405, "A union is read-only. Change the schemas that it is made of.");
        }
        return found;
    }

    ObjectNode create(Kind kind, Fields given) {
        if (kind == Kind.UNIONS || kind == Kind.BEHAVIORS) {
            throw new Problem(405, "Unions and behaviors are read-only.");
        }
        return database.write(tx -> save(tx, created(kind, given), catalogue.descriptors()));
    }

    /** @param minorStep how much the minor version rises */
    ObjectNode update(Kind kind, String id, int minorStep, Function<ObjectNode, Fields> edit) {
        return database.write(tx -> save(tx, updated(kind, id, minorStep, edit), catalogue.descriptors()));
    }

    /**
     * Creates or replaces a resource and all its descriptors, in one change.
     *
     * @param id null for a new one
     */
    public void put(Kind kind, @Nullable String id, Fields given, List<Fields> descriptors) {
        database.run(tx -> {
            ObjectNode resource = id == null ? created(kind, given) : updated(kind, id, 1, old -> given);
            String schemaId = resource.get("$id").asText();
            Map<String, ObjectNode> next = withoutDescriptors(tx, schemaId);
            for (Fields descriptor : descriptors) {
                descriptor.node().put(Descriptors.SOURCE, schemaId);
                String descriptorId = catalogue.descriptorsOf(schemaId).stream()
                        .filter(old -> old.equals(Descriptors.normalised(
                                descriptor, old.get("@id").asText())))
                        .map(old -> old.get("@id").asText())
                        .findFirst()
                        .orElseGet(Registry::newId);
                next = put(
                        tx,
                        "schema_descriptor",
                        next,
                        descriptorId,
                        Descriptors.normalised(descriptor, descriptorId),
                        MAX_DESCRIPTORS);
            }
            save(tx, resource, next);
        });
    }

    private ObjectNode save(Tx tx, ObjectNode resource, Map<String, ObjectNode> descriptors) {
        change(
                tx,
                put(tx, "schema_resource", catalogue.own(), resource.get("$id").asText(), resource, MAX_RESOURCES),
                descriptors);
        return resource;
    }

    private Map<String, ObjectNode> withoutDescriptors(Tx tx, String schemaId) {
        return remove(
                tx,
                "schema_descriptor",
                catalogue.descriptors(),
                catalogue.descriptorsOf(schemaId).stream()
                        .map(one -> one.get("@id").asText())
                        .toList());
    }

    private ObjectNode created(Kind kind, Fields given) {
        return completed(
                kind, Standard.BASE + TENANT + "/" + kind.word() + "/" + newId(), "1.0", clock.millis(), given);
    }

    private ObjectNode updated(Kind kind, String id, int minorStep, Function<ObjectNode, Fields> edit) {
        ObjectNode old = own(kind, id);
        int minor = Integer.parseInt(old.get("version").asText().substring("1.".length()));
        return completed(
                kind,
                old.get("$id").asText(),
                "1." + (minor + minorStep),
                old.at("/meta:registryMetadata/repo:createdDate").asLong(),
                edit.apply(old));
    }

    private ObjectNode completed(Kind kind, String id, String version, long createdMillis, Fields given) {
        given.text("title", 256);
        given.texts("meta:immutableTags");
        Definitions.check(given);
        ObjectNode resource = given.node()
                .put("$id", id)
                .put("meta:altId", Standard.altId(id))
                .put("meta:resourceType", kind.word())
                .put("version", version)
                .put("meta:containerId", "tenant")
                .put("meta:tenantNamespace", TENANT_FIELD)
                .put("meta:abstract", kind != Kind.SCHEMAS)
                .put("meta:extensible", kind != Kind.SCHEMAS);
        resource.set("meta:extends", Json.tree(catalogue.ancestors(resource)));
        resource.putObject("meta:registryMetadata")
                .put("repo:createdDate", createdMillis)
                .put("repo:lastModifiedDate", clock.millis());
        if (kind == Kind.SCHEMAS) {
            resource.put(
                    "meta:class", onlyParent(given, Kind.CLASSES, "exactly one class, such as " + Standard.PROFILE));
        } else if (kind == Kind.CLASSES) {
            onlyParent(
                    given,
                    Kind.BEHAVIORS,
                    "exactly one behavior: " + Standard.TIME_SERIES + " or " + Standard.BASE + "xdm/data/record");
        }

        return resource;
    }

    private String onlyParent(Fields given, Kind kind, String wanted) {
        List<String> parents = given.objects("allOf").stream()
                .flatMap(part -> part.optionalText("$ref").stream())
                .filter(ref -> catalogue.find(ref).filter(kind::is).isPresent())
                .distinct()
                .toList();
        if (parents.size() != 1) {
            throw given.bad("allOf", "must refer to " + wanted);
        }
        return parents.get(0);
    }

    /** A schema's descriptors go with it. */
    void delete(Kind kind, String anyId) {
        database.run(tx -> {
            String id = own(kind, anyId).get("$id").asText();
            catalogue.own().values().stream()
                    .filter(other -> other.findValuesAsText("$ref").contains(id))
                    .findFirst()
                    .ifPresent(user -> {
                        throw Problem.conflict(
                                "\"" + user.get("title").asText() + "\" refers to it. Remove that reference first.");
                    });
            change(tx, remove(tx, "schema_resource", catalogue.own(), List.of(id)), withoutDescriptors(tx, id));
        });
    }

    ObjectNode descriptor(String id) {
        return Optional.ofNullable(catalogue.descriptors().get(id))
                .orElseThrow(() -> Problem.notFound("descriptor", id));
    }

    /** @param replacedId null for a new one */
    ObjectNode putDescriptor(@Nullable String replacedId, Fields given) {
        return database.write(tx -> {
            String id = replacedId == null
                    ? newId()
                    : descriptor(replacedId).get("@id").asText();
            ObjectNode descriptor = Descriptors.normalised(given, id);
            change(
                    tx,
                    catalogue.own(),
                    put(tx, "schema_descriptor", catalogue.descriptors(), id, descriptor, MAX_DESCRIPTORS));
            return descriptor;
        });
    }

    void deleteDescriptor(String id) {
        database.run(tx -> change(
                tx,
                catalogue.own(),
                remove(
                        tx,
                        "schema_descriptor",
                        catalogue.descriptors(),
                        List.of(descriptor(id).get("@id").asText()))));
    }

    private void change(Tx tx, Map<String, ObjectNode> resources, Map<String, ObjectNode> descriptors) {
        Catalogue next = new Catalogue(resources, descriptors);
        for (Schema schema : catalogue.schemas()) {
            if (schema.isProfileEnabled() || dependants.stream().anyMatch(one -> one.hasData(tx, schema.id()))) {
                Evolution.check(schema, next.schema(schema.id()));
            }
        }
        dependants.forEach(dependant -> dependant.changing(tx, catalogue, next));
        tx.afterCommit(() -> catalogue = next);
    }

    private static Map<String, ObjectNode> put(
            Tx tx, String table, Map<String, ObjectNode> held, String id, ObjectNode document, int limit) {
        Map<String, ObjectNode> next = new TreeMap<>(held);
        next.put(id, document);
        if (next.size() > limit) {
            throw new BadInput("The registry already holds " + limit + " of these, which is the limit.");
        }
        tx.update(
                "INSERT INTO " + table
                        + " (id, document) VALUES (?, ?) ON CONFLICT (id) DO UPDATE SET document = excluded.document",
                id,
                document);
        return next;
    }

    private static Map<String, ObjectNode> remove(Tx tx, String table, Map<String, ObjectNode> held, List<String> ids) {
        Map<String, ObjectNode> next = new TreeMap<>(held);
        ids.forEach(next::remove);
        tx.update("DELETE FROM " + table + " WHERE id IN texts(?)", ids);
        return next;
    }

    private static String newId() {
        return Ids.hex();
    }
}
