package dev.usher.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** How two versions of a file differ, field by field, and line by line within a template. */
final class Difference {
    private Difference() {}

    static List<String> between(ObjectNode before, ObjectNode after) {
        Map<String, JsonNode> old = byLabel(before);
        Map<String, JsonNode> next = byLabel(after);
        List<String> lines = new ArrayList<>();
        Stream.concat(next.keySet().stream(), old.keySet().stream()).distinct().forEach(label -> {
            JsonNode was = old.get(label);
            JsonNode is = next.get(label);
            if (Objects.equals(was, is)) {
                return;
            } else if (was != null
                    && is != null
                    && was.asText().contains("\n")
                    && is.asText().contains("\n")) {
                addLines(label, was.asText(), is.asText(), lines);
                return;
            }
            Stream.ofNullable(was).forEach(value -> lines.add("- " + label + ": " + value));
            Stream.ofNullable(is).forEach(value -> lines.add("+ " + label + ": " + value));
        });
        return lines.isEmpty() ? List.of("The items of a list change places.") : lines;
    }

    private static Map<String, JsonNode> byLabel(ObjectNode document) {
        Map<String, JsonNode> values = new LinkedHashMap<>();
        Leaf.of(document).forEach(leaf -> values.put(leaf.label(), leaf.value()));
        return values;
    }

    /** From the first line that differs to the last. */
    private static void addLines(String label, String before, String after, List<String> lines) {
        List<String> old = List.of(before.split("\n", -1));
        List<String> next = List.of(after.split("\n", -1));
        int shorter = Math.min(old.size(), next.size());
        int head = 0;
        while (head < shorter && old.get(head).equals(next.get(head))) {
            head++;
        }
        int tail = 0;
        while (head + tail < shorter && old.get(old.size() - 1 - tail).equals(next.get(next.size() - 1 - tail))) {
            tail++;
        }
        lines.add("  " + label + ", from line " + (head + 1) + ":");
        old.subList(head, old.size() - tail).forEach(line -> lines.add("- " + line));
        next.subList(head, next.size() - tail).forEach(line -> lines.add("+ " + line));
    }
}
