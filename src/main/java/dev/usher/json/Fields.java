package dev.usher.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * A JSON object that knows its place in a user's document, so that each complaint names the field. A field that is
 * null counts as absent.
 */
public record Fields(ObjectNode node, String path) {

    public static Fields of(JsonNode document) {
        return of(document, "");
    }

    public static Fields of(JsonNode node, String path) {
        if (node instanceof ObjectNode object) {
            return new Fields(object, path);
        }
        throw new BadInput(path, path.isEmpty() ? "The document must be a JSON object." : "must be an object");
    }

    public String pathOf(String name) {
        return path.isEmpty() ? name : path + "." + name;
    }

    /** An error about one field, for the caller to throw. */
    public BadInput bad(String name, String reason) {
        return new BadInput(pathOf(name), reason);
    }

    public boolean has(String name) {
        return node.hasNonNull(name);
    }

    public List<String> names() {
        return node.properties().stream().map(Map.Entry::getKey).toList();
    }

    /** Refuses any other field, since a misspelt one would otherwise be ignored in silence. */
    public Fields only(String... allowed) {
        List<String> known = List.of(allowed);
        for (String name : names()) {
            if (!known.contains(name)) {
                throw bad(name, "is not a known field; the fields are " + String.join(", ", known));
            }
        }
        return this;
    }

    public JsonNode value(String name) {
        if (!has(name)) {
            throw bad(name, "is required");
        }
        return node.get(name);
    }

    /** Required text that is not blank. */
    public String text(String name) {
        String text = textOf(value(name), pathOf(name));
        if (text.isBlank()) {
            throw bad(name, "must not be empty");
        }
        return text;
    }

    public String text(String name, int maxLength) {
        String text = text(name);
        if (text.length() > maxLength) {
            throw bad(name, "is " + text.length() + " characters long; the limit is " + maxLength);
        }
        return text;
    }

    public Optional<String> optionalText(String name) {
        return has(name) ? Optional.of(textOf(value(name), pathOf(name))) : Optional.empty();
    }

    public boolean flag(String name, boolean fallback) {
        if (!has(name)) {
            return fallback;
        }
        if (!value(name).isBoolean()) {
            throw bad(name, "must be true or false");
        }
        return value(name).booleanValue();
    }

    public double number(String name) {
        JsonNode value = value(name);
        if (!value.isNumber() || !Double.isFinite(value.doubleValue())) {
            throw bad(name, "must be a number");
        }
        return value.doubleValue();
    }

    public long whole(String name, long min, long max) {
        JsonNode value = value(name);
        if (!value.canConvertToExactIntegral()
                || !value.canConvertToLong()
                || value.longValue() < min
                || value.longValue() > max) {
            throw bad(name, "must be a whole number from " + min + " to " + max);
        }
        return value.longValue();
    }

    public int integer(String name, int min, int max, int fallback) {
        return has(name) ? (int) whole(name, min, max) : fallback;
    }

    /** An ISO 8601 date and time with its offset. */
    public Instant instant(String name) {
        return Timestamps.parse(text(name))
                .orElseThrow(() -> bad(name, "must be an ISO 8601 time with its zone, such as 2026-04-16T14:50:00Z"));
    }

    /** The constant with this name, in any letter case. */
    public <E extends Enum<E>> E choice(String name, Class<E> type) {
        String text = text(name);
        return Arrays.stream(type.getEnumConstants())
                .filter(constant -> constant.name().equalsIgnoreCase(text))
                .findFirst()
                .orElseThrow(() -> bad(name, "must be one of " + Arrays.toString(type.getEnumConstants())));
    }

    public Fields object(String name) {
        return of(value(name), pathOf(name));
    }

    /** The object, or an empty one when it is absent. */
    public Fields objectOrEmpty(String name) {
        return has(name) ? object(name) : new Fields(Json.object(), pathOf(name));
    }

    /** The objects of an array; none when it is absent. */
    public List<Fields> objects(String name) {
        return items(name, Fields::of);
    }

    /** The strings of an array; none when it is absent. */
    public List<String> texts(String name) {
        return items(name, Fields::textOf);
    }

    private <T> List<T> items(String name, BiFunction<JsonNode, String, T> read) {
        if (!has(name)) {
            return List.of();
        }
        JsonNode array = value(name);
        if (!array.isArray()) {
            throw bad(name, "must be an array");
        }
        return IntStream.range(0, array.size())
                .mapToObj(i -> read.apply(array.get(i), pathOf(name) + "[" + i + "]"))
                .toList();
    }

    private static String textOf(JsonNode value, String path) {
        if (!value.isTextual()) {
            throw new BadInput(path, "must be a string");
        }
        // PostgreSQL cannot store it in a text column.
        if (value.textValue().indexOf('\0') >= 0) {
            throw new BadInput(path, "must not contain a NUL character");
        }
        return value.textValue();
    }
}
