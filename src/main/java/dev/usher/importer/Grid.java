package dev.usher.importer;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.usher.json.BadInput;
import dev.usher.json.Json;
import java.io.Closeable;
import java.io.IOException;
import java.text.Normalizer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Rows of cells as records: finds the header under any title, and skips blank rows. */
final class Grid implements Source {
    private static final int ROWS_SEARCHED = 30;
    private static final int MAX_COLUMNS = 500;

    /** An empty cell is a missing node. */
    record Cells(long line, List<JsonNode> values) {
        long filled() {
            return values.stream().filter(value -> !value.isMissingNode()).count();
        }
    }

    private final Iterator<Cells> rows;
    private final Closeable file;
    private final String description;
    private final boolean pointIsLikely;
    private final Deque<Cells> ahead = new ArrayDeque<>();
    private final List<String> names = new ArrayList<>();

    Grid(Stream<Cells> all, Closeable file, String description, boolean pointIsLikely, ImportOptions options) {
        this.rows = all.filter(row -> row.filled() > 0).iterator();
        this.file = file;
        this.description = description;
        this.pointIsLikely = pointIsLikely;
        while (ahead.size() < ROWS_SEARCHED && rows.hasNext()) {
            ahead.add(rows.next());
        }
        if (options.isDoNotContact()) {
            findAddressHeader();
        } else {
            findHeader();
        }
    }

    private void findAddressHeader() {
        Cells header = AddressHeader.among(List.copyOf(ahead)).orElse(null);
        if (header == null) {
            name(Collections.nCopies(
                    ahead.stream().mapToInt(row -> row.values().size()).max().orElse(0), ""));
        } else {
            ahead.removeIf(row -> row.line() <= header.line());
            name(header.values().stream().map(JsonNode::asText).toList());
        }
    }

    private void findHeader() {
        long widest = ahead.stream().mapToLong(Cells::filled).max().orElse(0);
        while (ahead.size() > 1
                && ahead.getFirst().filled() * 2 <= widest
                && !hasEmail(ahead.getFirst())
                && !isEmailHeader(ahead.getFirst())) {
            ahead.removeFirst();
        }
        if (!ahead.isEmpty()) {
            name(
                    hasEmail(ahead.getFirst())
                            ? withoutHeader(ahead.getFirst())
                            : ahead.removeFirst().values().stream()
                                    .map(JsonNode::asText)
                                    .toList());
        }
    }

    static JsonNode cell(String text) {
        String bare = text.replaceAll("^[\\h\\s\\x{FEFF}]+|(?<![\\h\\s])[\\h\\s]+$", "")
                .replaceFirst("^=\"(.*)\"$", "$1");
        return bare.isEmpty()
                ? MissingNode.getInstance()
                : TextNode.valueOf(Normalizer.normalize(bare, Normalizer.Form.NFC));
    }

    static boolean isEmail(JsonNode value) {
        return value.asText().matches("[^@\\s]++@[^@\\s.]++\\.[^@\\s]++");
    }

    private static boolean hasEmail(Cells row) {
        return row.values().stream().anyMatch(Grid::isEmail);
    }

    private static boolean isEmailHeader(Cells row) {
        return row.values().stream()
                .anyMatch(value -> Suggestion.key(value.asText()).equals("email"));
    }

    private static List<String> withoutHeader(Cells first) {
        int email = first.values()
                .indexOf(first.values().stream()
                        .filter(Grid::isEmail)
                        .findFirst()
                        .orElseThrow());
        return IntStream.range(0, first.values().size())
                .mapToObj(i -> i == email ? "email" : "")
                .toList();
    }

    private void name(List<String> header) {
        if (header.size() > MAX_COLUMNS) {
            throw new BadInput("The file has more than " + MAX_COLUMNS + " columns.");
        }
        for (String name : header) {
            if (names.contains(name)) {
                throw new BadInput("Two columns are called \"" + name + "\". Rename one.");
            }
            names.add(name.isEmpty() ? "column" + (names.size() + 1) : name);
        }
    }

    @Override
    public @Nullable Line next() {
        Cells row = !ahead.isEmpty() ? ahead.removeFirst() : rows.hasNext() ? rows.next() : null;
        if (row == null) {
            return null;
        }
        ObjectNode values = Json.object();
        names.forEach(name -> values.putNull(name));
        for (int i = 0; i < row.values().size(); i++) {
            if (!row.values().get(i).isMissingNode()) {
                values.set(
                        i < names.size() ? names.get(i) : "column" + (i + 1),
                        row.values().get(i));
            }
        }
        return new Line(
                row.line(),
                values,
                values.size() > names.size()
                        ? "The row has more cells than the header. Put quotes around a value that holds the separator."
                        : null);
    }

    @Override
    public String description() {
        return description;
    }

    @Override
    public boolean pointIsLikely() {
        return pointIsLikely;
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
