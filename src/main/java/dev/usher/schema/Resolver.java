package dev.usher.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.BadInput;
import dev.usher.json.Json;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Replaces every {@code $ref} and {@code allOf} of one resource by the fields that it stands for. */
final class Resolver {
    private static final int MAX_DEPTH = 24;
    private static final int MAX_STEPS = 10_000;
    private static final String LOCAL = "#/definitions/";
    private static final Set<String> STRUCTURE =
            Set.of("$ref", "allOf", "definitions", "properties", "items", "required", "meta:refProperty");

    private final Map<String, ObjectNode> resources;
    private int steps;

    private Resolver(Map<String, ObjectNode> resources) {
        this.resources = resources;
    }

    static ObjectNode full(ObjectNode resource, Map<String, ObjectNode> resources) {
        return new Resolver(resources).resolve(resource, resource, 0);
    }

    private ObjectNode resolve(JsonNode node, JsonNode home, int depth) {
        if (depth > MAX_DEPTH || ++steps > MAX_STEPS) {
            throw new BadInput("The resource refers to itself, nests deeper than " + MAX_DEPTH
                    + " levels, or has more than " + MAX_STEPS + " fields.");
        }
        ObjectNode full = Json.object();
        node.forEachEntry((key, value) -> {
            if (!STRUCTURE.contains(key)) {
                full.set(key, value.deepCopy());
            }
        });
        if (node.has("$ref")) {
            merge(full, chosen(target(node.get("$ref").asText(), home, depth), node.path("meta:refProperty")), "");
        }
        node.path("allOf").forEach(part -> merge(full, resolve(part, home, depth + 1), ""));
        ObjectNode own = Json.object();
        node.path("properties")
                .forEachEntry((name, field) ->
                        own.withObjectProperty("properties").set(name, resolve(field, home, depth + 1)));
        merge(full, own.set("required", node.path("required")), "");
        return node.has("items") ? full.set("items", resolve(node.get("items"), home, depth + 1)) : full;
    }

    private ObjectNode target(String ref, JsonNode home, int depth) {
        JsonNode target = ref.startsWith(LOCAL)
                ? home.path("definitions").get(ref.substring(LOCAL.length()))
                : resources.get(ref);
        if (target == null) {
            throw new BadInput("$ref", "is " + ref + ", which is not in the registry");
        }
        return resolve(target, ref.startsWith(LOCAL) ? home : target, depth + 1);
    }

    private static ObjectNode chosen(ObjectNode whole, JsonNode pointers) {
        if (pointers.isMissingNode()) {
            return whole;
        }
        ObjectNode chosen = Json.object();
        (pointers.isArray() ? pointers.valueStream() : Stream.of(pointers))
                .map(JsonNode::asText)
                .forEach(pointer -> {
                    List<String> names = Schema.steps(pointer, "meta:refProperty");
                    if (Schema.field(whole, names).isMissingNode()) {
                        throw new BadInput(
                                "meta:refProperty",
                                "is " + pointer + ", which is not a field of \""
                                        + whole.path("title").asText()
                                        + "\". Write it without \"properties\", as in /person/name");
                    }
                    merge(chosen, only(whole, names), "");
                });
        return chosen;
    }

    private static ObjectNode only(JsonNode field, List<String> names) {
        if (names.isEmpty()) {
            return field.deepCopy();
        }
        ObjectNode holder = XdmType.OBJECT.definition();
        holder.putObject("properties")
                .set(names.get(0), only(field.path("properties").path(names.get(0)), names.subList(1, names.size())));
        return field.has("items") ? XdmType.ARRAY.definition().set("items", only(field.get("items"), names)) : holder;
    }

    private static void merge(ObjectNode into, JsonNode from, String path) {
        from.path("required").forEach(name -> {
            if (into.path("required").valueStream().noneMatch(name::equals)) {
                into.withArrayProperty("required").add(name);
            }
        });
        from.path("properties").forEachEntry((name, field) -> {
            if (into.withObjectProperty("properties").putIfAbsent(name, field) instanceof ObjectNode existing) {
                if (XdmType.of(existing) != XdmType.of(field)) {
                    throw new BadInput(
                            path + name,
                            "is defined both as " + XdmType.of(existing) + " and as " + XdmType.of(field)
                                    + "; rename one");
                }
                merge(existing, field, path + name + ".");
            }
        });
        if (into.get("items") instanceof ObjectNode items) {
            merge(items, from.path("items"), path);
        }
    }
}
