package dev.usher.console.data;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.console.Cells;
import java.util.List;
import java.util.Map;

/** Records laid out as a table of text, with a column for each dotted path. */
public record Sheet(List<String> columns, List<List<String>> rows) {
    private static final int MAX_COLUMNS = 30;

    static Sheet of(List<ObjectNode> records) {
        List<Map<String, String>> flat = records.stream().map(Cells::of).toList();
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
}
