package dev.usher.config;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A single value in a document, or an empty list or object.
 *
 * @param field its path, as {@link Fields} writes it
 * @param label its path with list items by name, so that it survives reordering
 */
record Leaf(JsonPointer pointer, String field, String label, JsonNode value) {
    static List<Leaf> of(ObjectNode document) {
        List<Leaf> leaves = new ArrayList<>();
        if (!document.isEmpty()) {
            new Leaf(JsonPointer.empty(), "", "", document).collect(leaves);
        }
        return leaves;
    }

    private void collect(List<Leaf> leaves) {
        String dot = field.isEmpty() ? "" : ".";
        if (value.isEmpty()) {
            leaves.add(this);
        } else if (value.isObject()) {
            value.forEachEntry((name, inner) -> new Leaf(
                            pointer.appendProperty(name), field + dot + name, label + dot + name, inner)
                    .collect(leaves));
        } else {
            Map<String, Integer> seen = new HashMap<>();
            for (int i = 0; i < value.size(); i++) {
                String name = value.get(i)
                        .path("header")
                        .asText(value.get(i).path("name").asText(String.valueOf(i)));
                int repeat = seen.merge(name, 1, Integer::sum);
                String item = "[" + name + (repeat > 1 ? " " + repeat : "") + "]";
                new Leaf(pointer.appendIndex(i), field + "[" + i + "]", label + item, value.get(i)).collect(leaves);
            }
        }
    }

    /** Puts another value in this one's place. */
    void setIn(ObjectNode document, JsonNode other) {
        JsonNode holder = document.at(pointer.head());
        if (holder instanceof ArrayNode array) {
            array.set(pointer.last().getMatchingIndex(), other);
        } else {
            ((ObjectNode) holder).set(pointer.last().getMatchingProperty(), other);
        }
    }
}
