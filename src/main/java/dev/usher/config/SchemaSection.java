package dev.usher.config;

import static dev.usher.schema.Kind.CLASSES;
import static dev.usher.schema.Kind.DATATYPES;
import static dev.usher.schema.Kind.MIXINS;
import static dev.usher.schema.Kind.SCHEMAS;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.schema.Registry;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** One kind of the registry's resources. A schema's file holds its descriptors, and {@code fieldgroups/Title} stands for an id. */
record SchemaSection(Kind kind, Registry registry, SetUp setUp) implements Section {
    static final Map<Kind, dev.usher.schema.Kind> KINDS =
            Map.of(Kind.DATA_TYPE, DATATYPES, Kind.CLASS, CLASSES, Kind.FIELD_GROUP, MIXINS, Kind.SCHEMA, SCHEMAS);

    private static final String DESCRIPTORS = "descriptors";
    private static final Set<String> REFERENCES = Set.of("$ref", "xdm:destinationSchema", "meta:intendedToExtend");

    @Override
    public Map<String, String> names() {
        return registry.catalogue().titles(requireNonNull(KINDS.get(kind)));
    }

    @Override
    public ObjectNode read(String id) {
        ObjectNode file = registry.catalogue().asAuthored(id);
        List<JsonNode> descriptors = registry.catalogue().descriptorsAsAuthored(id).stream()
                .map(descriptor -> translated(descriptor, "", false, (reference, field) -> named(reference)))
                .sorted(Comparator.comparing(JsonNode::toString))
                .toList();
        translated(file, "", false, (reference, field) -> named(reference));
        return descriptors.isEmpty() ? file : file.set(DESCRIPTORS, Json.array().addAll(descriptors));
    }

    @Override
    public void put(@Nullable String id, Fields file) {
        translated(file.node(), "", false, this::identified);
        List<Fields> descriptors = file.objects(DESCRIPTORS);
        if (kind != Kind.SCHEMA && !descriptors.isEmpty()) {
            throw file.bad(DESCRIPTORS, "belong in the file of a schema");
        }
        file.node().remove(DESCRIPTORS);
        registry.put(requireNonNull(KINDS.get(kind)), id, file, descriptors);
    }

    private String named(String id) {
        return KINDS.keySet().stream()
                .filter(other -> setUp.names(other).containsKey(id))
                .map(other -> other.folder() + "/" + setUp.nameOf(other, id))
                .findFirst()
                .orElse(id);
    }

    private String identified(String reference, String field) {
        String[] parts = reference.split("/", 2);
        return Kind.inFolder(parts[0])
                .filter(other -> KINDS.containsKey(other) && parts.length == 2)
                .map(other -> setUp.idOf(other, parts[1], field))
                .orElse(reference);
    }

    /** Changes the tree in place. {@code translate} gets each reference with the path of its field. */
    private static JsonNode translated(
            JsonNode node, String path, boolean isReference, BiFunction<String, String, String> translate) {
        if (node instanceof ObjectNode object) {
            Fields fields = new Fields(object, path);
            for (String name : fields.names()) {
                object.set(
                        name, translated(object.get(name), fields.pathOf(name), REFERENCES.contains(name), translate));
            }
        } else if (node instanceof ArrayNode array) {
            for (int i = 0; i < array.size(); i++) {
                array.set(i, translated(array.get(i), path + "[" + i + "]", isReference, translate));
            }
        }
        return isReference && node.isTextual() ? TextNode.valueOf(translate.apply(node.asText(), path)) : node;
    }
}
