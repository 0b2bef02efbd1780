package dev.usher.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.xdm.IdentityMap;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads descriptors, and applies them to the schema that they describe. */
final class Descriptors {
    static final String SOURCE = "xdm:sourceSchema";
    private static final String PROPERTY = "xdm:sourceProperty";
    private static final String DESTINATION = "xdm:destinationSchema";
    private static final String IDENTITY = "xdm:descriptorIdentity";
    private static final String DISPLAY = "xdm:alternateDisplayInfo";
    private static final String REFERENCE = "xdm:descriptorReferenceIdentity";
    private static final String ONE_TO_ONE = "xdm:descriptorOneToOne";

    private final ObjectNode tree;
    private final List<Schema.IdentityField> identities = new ArrayList<>();
    private final List<Schema.Relationship> relationships = new ArrayList<>();

    private Descriptors(ObjectNode tree) {
        this.tree = tree;
    }

    /** Gives each key its {@code xdm:} prefix, which one of Adobe's samples leaves out. */
    static ObjectNode normalised(Fields given, String id) {
        ObjectNode descriptor = Json.object();
        given.node().forEachEntry((key, value) -> descriptor.set(key.matches("\\w+") ? "xdm:" + key : key, value));
        descriptor.putIfAbsent("xdm:sourceVersion", Json.tree(1));
        Fields.of(descriptor).text(SOURCE);
        return descriptor.put("meta:containerId", "tenant").put("@id", id);
    }

    static Schema apply(ObjectNode tree, Schema.Content content, List<ObjectNode> descriptors) {
        Descriptors applied = new Descriptors(tree);
        descriptors.forEach(descriptor -> applied.apply(Fields.of(descriptor)));
        applied.identities.sort(Comparator.comparing(identity -> !identity.primary()));
        return new Schema(tree.path("$id").asText(), content, tree, applied.identities, applied.relationships);
    }

    private void apply(Fields descriptor) {
        List<String> path = Schema.steps(descriptor.text(PROPERTY), PROPERTY);
        if (!(Schema.field(tree, path) instanceof ObjectNode field)) {
            throw descriptor.bad(
                    PROPERTY,
                    "of a descriptor is " + descriptor.text(PROPERTY) + ", which is not a field of \""
                            + tree.path("title").asText() + "\". Add the field, or change or delete the descriptor");
        }
        String type = descriptor.text("@type");
        if (List.of(IDENTITY, REFERENCE, ONE_TO_ONE).contains(type) && XdmType.of(field) != XdmType.STRING) {
            throw descriptor.bad(PROPERTY, "must be a string field, so that ids keep every digit");
        }
        switch (type) {
            case IDENTITY -> identity(descriptor, path);
            case DISPLAY -> display(descriptor, field);
            case REFERENCE -> descriptor.text("xdm:identityNamespace");
            case ONE_TO_ONE -> relationships.add(new Schema.Relationship(path, descriptor.text(DESTINATION)));
            default ->
                throw descriptor.bad(
                        "@type", "must be " + String.join(", ", IDENTITY, DISPLAY, REFERENCE) + " or " + ONE_TO_ONE);
        }
    }

    private void identity(Fields descriptor, List<String> path) {
        boolean primary = descriptor.flag("xdm:isPrimary", false);
        if (primary && identities.stream().anyMatch(Schema.IdentityField::primary)) {
            throw descriptor.bad("xdm:isPrimary", "is true, but the schema has a primary identity already");
        }
        String property = descriptor.optionalText("xdm:property").orElse("xdm:code");
        if (!property.matches("xdm:(code|id)")) {
            throw descriptor.bad("xdm:property", "must be xdm:code or xdm:id");
        }
        identities.add(new Schema.IdentityField(
                path, descriptor.value("xdm:namespace").asText(), property.equals("xdm:id"), primary));
    }

    private static void display(Fields descriptor, ObjectNode field) {
        Stream.of("title", "description")
                .filter(key -> descriptor.has("xdm:" + key))
                .forEach(key -> field.put(key, label(descriptor.value("xdm:" + key))));
        Fields suggestions = descriptor.objectOrEmpty("meta:enum");
        Definitions.checkSuggestions(field, suggestions);
        suggestions
                .node()
                .forEachEntry(
                        (value, label) -> field.withObjectProperty("meta:enum").put(value, label(label)));
    }

    private static String label(JsonNode localised) {
        return localised.has("en_us")
                ? localised.get("en_us").asText()
                : localised.valueStream().findFirst().orElse(localised).asText();
    }

    /** What can be checked only once every schema is built. */
    static void checkAcross(Fields descriptor, Map<String, Schema> schemas) {
        Schema source = schemas.get(descriptor.text(SOURCE));
        if (source == null) {
            throw descriptor.bad(SOURCE, "must be the $id of one of your schemas");
        }
        String type = descriptor.text("@type");
        if (type.equals(IDENTITY) && source.content() != Schema.Content.LOOKUPS) {
            IdentityMap.checkCode(descriptor.value("xdm:namespace").asText(), "xdm:namespace");
        } else if (type.equals(ONE_TO_ONE)) {
            Schema target = schemas.get(descriptor.text(DESTINATION));
            if (target == null
                    || target.content() != Schema.Content.LOOKUPS
                    || target.primary().isEmpty()) {
                throw descriptor.bad(
                        DESTINATION,
                        "of a relationship must be a schema of your own record class, with a primary identity descriptor");
            }
            List<String> key = target.primary().get().path();
            if (!descriptor
                    .optionalText("xdm:destinationProperty")
                    .map(pointer -> Schema.steps(pointer, "xdm:destinationProperty"))
                    .orElse(key)
                    .equals(key)) {
                throw descriptor.bad(
                        "xdm:destinationProperty", "must be the schema's primary identity, /" + String.join("/", key));
            }
        }
    }
}
