package dev.usher.console.data;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.xdm.IdentityMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Records laid out as a table of text, with a column for each dotted path. */
public record Sheet(List<String> columns, List<List<String>> rows) {
    private static final int MAX_COLUMNS = 30;

    static Sheet of(List<ObjectNode> records) {
        List<Map<String, String>> flat = records.stream().map(Sheet::flat).toList();
        List<String> columns = flat.stream()
                .flatMap(row -> row.keySet().stream())
                .distinct()
                .limit(MAX_COLUMNS)
                .toList();
        return new Sheet(
                columns,
                flat.stream()
                        .map(row -> columns.stream()
                                .map(column -> row.getOrDefault(column, ""))
                                .toList())
                        .toList());
    }

    private static Map<String, String> flat(ObjectNode record) {
        Map<String, String> cells = new LinkedHashMap<>();
        flatten("", record, cells);
        return cells;
    }

    private static void flatten(String path, JsonNode value, Map<String, String> cells) {
        if (path.startsWith(IdentityMap.FIELD + ".")) {
            cells.put(path, String.join(", ", value.findValuesAsText("id")));
        } else if (value.isObject()) {
            value.forEachEntry((name, child) -> flatten(path.isEmpty() ? name : path + "." + name, child, cells));
        } else {
            cells.put(path, value.isArray() ? value.toString() : value.asText(""));
        }
    }
}
