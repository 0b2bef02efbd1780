package dev.usher.dataprep;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.stream.Stream;

/** The values that a function was called with, and the record that the expression reads. */
record Arguments(List<JsonNode> values, JsonNode source, Budget budget) {
    JsonNode get(int index) {
        return index < values.size() ? values.get(index) : Values.NULL;
    }

    boolean has(int index) {
        return !Values.isNull(get(index));
    }

    String text(int index) {
        return Values.text(get(index));
    }

    String text(int index, String fallback) {
        return has(index) ? text(index) : fallback;
    }

    int integer(int index) {
        return Values.whole(get(index)).intValueExact();
    }

    ZonedDateTime date(int index) {
        return Dates.of(get(index));
    }

    /** Null has no items, and any other single value is its own. */
    Stream<JsonNode> items(int index) {
        return get(index).isArray()
                ? get(index).valueStream()
                : Stream.of(get(index)).filter(item -> has(index));
    }

    Stream<JsonNode> from(int index) {
        return values.stream().skip(index);
    }
}
