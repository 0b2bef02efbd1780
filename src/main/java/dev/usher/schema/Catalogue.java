package dev.usher.schema;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The whole registry at one moment. Building one proves that all of it fits together. Immutable. */
public final class Catalogue {
    private static final List<String> ADDED = List.of(
            "$id",
            "version",
            "meta:altId",
            "meta:resourceType",
            "meta:containerId",
            "meta:tenantNamespace",
            "meta:abstract",
            "meta:extensible",
            "meta:extends",
            "meta:registryMetadata",
            "meta:class");

    private final Map<String, ObjectNode> own;
    private final Map<String, ObjectNode> descriptors;
    private final Map<String, ObjectNode> all = new LinkedHashMap<>(Standard.BY_ID);
    private final Map<String, Schema> schemas = new LinkedHashMap<>();

    Catalogue(Map<String, ObjectNode> own, Map<String, ObjectNode> descriptors) {
        this.own = own;
        this.descriptors = descriptors;
        all.putAll(own);
        own.forEach((id, resource) -> {
            ObjectNode tree = Resolver.full(resource, all);
            if (Kind.SCHEMAS.is(resource)) {
                schemas.put(
                        id,
                        Descriptors.apply(
                                tree, content(resource.path("meta:class").asText()), descriptorsOf(id)));
            } else if (!Kind.DATATYPES.is(resource)) {
                checkTenantNesting(resource, tree);
            }
        });
        descriptors.values().forEach(descriptor -> Descriptors.checkAcross(Fields.of(descriptor), schemas));
        own.values().stream()
                .filter(resource -> Kind.SCHEMAS.is(resource) && Schema.isInUnion(resource))
                .collect(Collectors.groupingBy(
                        schema -> schema.path("meta:class").asText()))
                .forEach(this::addUnion);
    }

    /** What a dataset without a schema is read by: the standard profile fields. */
    public static Schema openProfile() {
        ObjectNode resource = XdmType.OBJECT.definition().put("title", "Profile attributes");
        Standard.BY_ID.forEach((id, group) -> {
            if (group.path("meta:intendedToExtend").path(0).asText().equals(Standard.PROFILE)) {
                resource.withArrayProperty("allOf").addObject().put("$ref", id);
            }
        });
        return Descriptors.apply(Resolver.full(resource, Standard.BY_ID), Schema.Content.PROFILES, List.of());
    }

    private static void checkTenantNesting(ObjectNode resource, ObjectNode tree) {
        Stream.concat(
                        Stream.of(resource),
                        Stream.concat(
                                resource.path("definitions").valueStream(),
                                resource.path("allOf").valueStream()))
                .flatMap(part -> part.path("properties").propertyStream().map(Map.Entry::getKey))
                .filter(name -> !name.equals(Registry.TENANT_FIELD)
                        && tree.path("properties").has(name))
                .findFirst()
                .ifPresent(name -> {
                    throw new BadInput(
                            name,
                            "is a custom field, so it must be nested in an object named " + Registry.TENANT_FIELD);
                });
    }

    private Schema.Content content(String classId) {
        if (classId.equals(Standard.PROFILE) || classId.equals(Standard.PROGRAM)) {
            return classId.equals(Standard.PROFILE) ? Schema.Content.PROFILES : Schema.Content.PROGRAMS;
        }
        return ancestors(requireNonNull(all.get(classId))).contains(Standard.TIME_SERIES)
                ? Schema.Content.EVENTS
                : Schema.Content.LOOKUPS;
    }

    private void addUnion(String classId, List<ObjectNode> members) {
        String id = classId + "__union";
        ObjectNode union = XdmType.OBJECT
                .definition()
                .put("$id", id)
                .put("meta:altId", Standard.altId(id))
                .put("meta:resourceType", Kind.UNIONS.word())
                .put("meta:containerId", "tenant")
                .put("meta:class", classId)
                .put("version", "1.0")
                .put(
                        "title",
                        "Union of "
                                + requireNonNull(all.get(classId)).path("title").asText());
        Stream.concat(
                        members.stream().flatMap(member -> member.path("allOf").valueStream()),
                        Stream.of(Json.object().put("$ref", Standard.IDENTITY_MAP)))
                .distinct()
                .forEach(union.putArray("allOf")::add);
        union.putObject("properties")
                .<ObjectNode>set(
                        "segmentMembership",
                        Standard.field("map").set("additionalProperties", Standard.field("object")))
                .set("timeSeriesEvents", Standard.field("object[]"));
        Resolver.full(union, all);
        all.put(id, union);
    }

    /** The ids of all that the resource is composed of. */
    List<String> ancestors(JsonNode resource) {
        return resource.path("allOf")
                .valueStream()
                .flatMap(part -> Stream.ofNullable(all.get(part.path("$ref").asText())))
                .flatMap(parent -> Stream.concat(
                        Stream.of(parent.get("$id")),
                        parent.path("meta:extends").valueStream()))
                .map(JsonNode::asText)
                .distinct()
                .toList();
    }

    public Collection<Schema> schemas() {
        return schemas.values();
    }

    /** By {@code $id} or {@code meta:altId}. */
    public Optional<Schema> schema(String id) {
        return Optional.ofNullable(schemas.get(id))
                .or(() -> find(id).map(found -> schemas.get(found.path("$id").asText())));
    }

    Optional<ObjectNode> find(String id) {
        return Optional.ofNullable(all.get(id))
                .or(() -> resources()
                        .filter(resource -> resource.path("meta:altId").asText().equals(id))
                        .findFirst());
    }

    /** The titles of the tenant's resources of one kind, by id. */
    public Map<String, String> titles(Kind kind) {
        return own.values().stream()
                .filter(kind::is)
                .collect(Collectors.toMap(
                        resource -> resource.get("$id").asText(),
                        resource -> resource.get("title").asText()));
    }

    /** A copy of one of the tenant's resources, without what the registry adds to it. */
    public ObjectNode asAuthored(String id) {
        return requireNonNull(own.get(id)).deepCopy().remove(ADDED);
    }

    public List<ObjectNode> descriptorsAsAuthored(String schemaId) {
        return descriptorsOf(schemaId).stream()
                .map(descriptor -> descriptor.deepCopy().remove(List.of("@id", "meta:containerId", Descriptors.SOURCE)))
                .toList();
    }

    Stream<ObjectNode> resources() {
        return all.values().stream();
    }

    /** A new tree each time. */
    ObjectNode full(ObjectNode resource) {
        return schema(resource.path("$id").asText())
                .map(schema -> schema.tree().deepCopy())
                .orElseGet(() -> Resolver.full(resource, all));
    }

    List<ObjectNode> descriptorsOf(String schemaId) {
        return descriptors.values().stream()
                .filter(descriptor ->
                        descriptor.path(Descriptors.SOURCE).asText().equals(schemaId))
                .toList();
    }

    Map<String, ObjectNode> own() {
        return own;
    }

    Map<String, ObjectNode> descriptors() {
        return descriptors;
    }
}
