package dev.usher.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.BadInput;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A schema with its references resolved and its descriptors applied. Nobody changes {@code tree}.
 *
 * @param identities the primary one first
 */
public record Schema(
        String id, Content content, ObjectNode tree, List<IdentityField> identities, List<Relationship> relationships) {

    /** What the records of a schema are, which follows from its class. */
    public enum Content {
        EVENTS,
        PROFILES,
        PROGRAMS,
        LOOKUPS
    }

    /** @param namespace a code or, if {@code byId}, a namespace's number */
    public record IdentityField(List<String> path, String namespace, boolean byId, boolean primary) {}

    /** The field at {@code path} holds the primary identity of a record of the schema {@code targetId}. */
    public record Relationship(List<String> path, String targetId) {}

    public String title() {
        return tree.path("title").asText();
    }

    public boolean isProfileEnabled() {
        return isInUnion(tree);
    }

    static boolean isInUnion(JsonNode resource) {
        return resource.path("meta:immutableTags")
                .valueStream()
                .anyMatch(tag -> tag.asText().equals("union"));
    }

    public Optional<IdentityField> primary() {
        return identities.stream().filter(IdentityField::primary).findFirst();
    }

    /** Every field by its dotted path. An array stands for its items. */
    public Map<String, JsonNode> fields() {
        Map<String, JsonNode> fields = new LinkedHashMap<>();
        collect(tree, "", fields);
        return fields;
    }

    private static void collect(JsonNode holder, String prefix, Map<String, JsonNode> fields) {
        holder.path("properties").forEachEntry((name, field) -> {
            fields.put(prefix + name, itemOf(field));
            collect(itemOf(field), prefix + name + ".", fields);
        });
    }

    private static JsonNode itemOf(JsonNode field) {
        return field.has("items") ? itemOf(field.get("items")) : field;
    }

    /** A missing node if there is no such field. */
    public static JsonNode field(JsonNode tree, List<String> names) {
        JsonNode field = tree;
        for (String name : names) {
            field = child(itemOf(field), name);
        }
        return field;
    }

    public static JsonNode child(JsonNode holder, String name) {
        return holder.has("properties") || !holder.path("additionalProperties").has(XdmType.KEY)
                ? holder.path("properties").path(name)
                : holder.path("additionalProperties");
    }

    static List<String> steps(String pointer, String field) {
        if (!pointer.matches("(/[^/]+){1,32}")) {
            throw new BadInput(field, "must be a pointer such as /personalEmail/address");
        }
        return Stream.of(pointer.substring(1).split("/"))
                .map(step -> step.replaceFirst("^xdm:|\\[\\*]$", ""))
                .toList();
    }
}
