package dev.usher.dataprep;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.BadInput;
import dev.usher.json.Json;

/** What one evaluation may still spend. Every value that it makes is paid for by size, which bounds time and memory. */
final class Budget {
    static final int MAX_TEXT = 100_000;
    private static final long UNITS = 2_000_000;
    private static final int UNITS_PER_VALUE = 10;

    private long left = UNITS;

    void spend(long units) {
        left -= units;
        if (left < 0) {
            throw new BadInput("the expression does too much work. Use smaller values or fewer nested lambdas.");
        }
    }

    JsonNode pay(JsonNode value) {
        pay(value, 0);
        return value;
    }

    private void pay(JsonNode value, int depth) {
        if (depth > Json.MAX_DEPTH) {
            throw new BadInput("a value nests deeper than " + Json.MAX_DEPTH + " levels.");
        }
        spend(UNITS_PER_VALUE + (value.isTextual() ? fit(value.textValue().length()) : 0));
        value.properties().forEach(field -> spend(field.getKey().length()));
        value.forEach(item -> pay(item, depth + 1));
    }

    /** Call before building a text of this length. */
    static int fit(long length) {
        if (length > MAX_TEXT) {
            throw new BadInput("a text would be longer than the limit of " + MAX_TEXT + " characters.");
        }
        return (int) length;
    }
}
