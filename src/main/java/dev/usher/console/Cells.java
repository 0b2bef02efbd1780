package dev.usher.console;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.xdm.IdentityMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A record as pages show it: a text for each dotted path. */
public final class Cells {
    private Cells() {}

    public static Map<String, String> of(JsonNode record) {
        Map<String, String> cells = new LinkedHashMap<>();
        collect("", record, cells);
        return cells;
    }

    private static void collect(String path, JsonNode value, Map<String, String> cells) {
        if (path.startsWith(IdentityMap.FIELD + ".")) {
            cells.put(path, String.join(", ", value.findValuesAsText("id")));
        } else if (value.isObject()) {
            value.forEachEntry((name, child) -> collect(path.isEmpty() ? name : path + "." + name, child, cells));
        } else {
            cells.put(
                    path,
                    (value.isArray() ? value.valueStream() : Stream.of(value))
                            .map(item -> item.isValueNode() ? item.asText("") : item.toString())
                            .collect(Collectors.joining(", ")));
        }
    }
}
