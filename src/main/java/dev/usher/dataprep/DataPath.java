package dev.usher.dataprep;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.BadInput;
import dev.usher.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A path in a mapping: {@code a.b}, {@code a[0]}, {@code a[*].b}, {@code First Name} or <code>${a\.b}</code>. */
public record DataPath(List<Step> steps) {
    private static final int MAX_STEPS = 32;
    private static final int EVERY = -1;
    // It also matches one that is never closed, or each later opening would be tried to the end again.
    private static final Pattern WRAPPED = Pattern.compile("\\$\\{([^}]*+)(}?)");
    private static final Pattern STEP =
            Pattern.compile("\\G(?:(?:^|\\.)((?:[^.\\[\\]\\\\]++|\\\\.)++)|\\[(\\*|\\d{1,2})])");

    /** A field's name or, without one, a place in an array. */
    public record Step(@Nullable String name, int index) {}

    static DataPath of(String name) {
        return new DataPath(List.of(new Step(name, 0)));
    }

    public static DataPath parse(String text, String field) {
        String bare =
                WRAPPED.matcher(text.strip()).replaceAll(found -> found.group(2).isEmpty() ? "$0" : "$1");
        List<Step> steps = new ArrayList<>();
        int end = 0;
        for (Matcher step = STEP.matcher(bare); step.find(); end = step.end()) {
            steps.add(
                    step.group(1) != null
                            ? new Step(step.group(1).replaceAll("\\\\(.)", "$1"), 0)
                            : new Step(null, step.group(2).equals("*") ? EVERY : Integer.parseInt(step.group(2))));
        }
        if (end < bare.length()
                || steps.isEmpty()
                || steps.size() > MAX_STEPS
                || steps.get(0).name() == null) {
            throw new BadInput(field, "must be a path such as person.name.firstName, emails[0] or items[*].sku");
        }
        return new DataPath(List.copyOf(steps));
    }

    /** The path of a top-level field with this name. */
    public static String escape(String name) {
        return name.replaceAll("[.\\[\\]\\\\]", "\\\\$0");
    }

    public String root() {
        return requireNonNull(steps.get(0).name());
    }

    /** A missing node if there is nothing. Each {@code [*]} gives an array. */
    JsonNode read(JsonNode source) {
        return read(source, 0);
    }

    private JsonNode read(JsonNode node, int at) {
        if (at == steps.size() || node.isMissingNode()) {
            return node;
        }
        Step step = steps.get(at);
        if (step.name() != null) {
            return read(node.path(step.name()), at + 1);
        } else if (step.index() != EVERY) {
            return read(node.path(step.index()), at + 1);
        }
        return Values.of((node.isArray() ? node.valueStream() : Stream.of(node)).map(item -> read(item, at + 1)));
    }

    /** Objects are merged, so that several mappings can fill one. */
    void write(ObjectNode target, JsonNode value) {
        written(target, 0, value);
    }

    private JsonNode written(JsonNode old, int at, JsonNode value) {
        if (Values.isNull(value)) {
            return Values.of(old);
        } else if (at == steps.size()) {
            return merged(old, value);
        }
        Step step = steps.get(at);
        if (step.name() != null) {
            ObjectNode object = old instanceof ObjectNode existing ? existing : Json.object();
            return object.set(step.name(), written(object.path(step.name()), at + 1, value));
        }
        ArrayNode array = old instanceof ArrayNode existing ? existing : Json.array();
        boolean spread = step.index() == EVERY && value.isArray();
        for (int i = 0; i < (spread ? value.size() : 1); i++) {
            int index = step.index() == EVERY ? i : step.index();
            while (array.size() <= index) {
                array.addNull();
            }
            array.set(index, written(array.get(index), at + 1, spread ? value.get(i) : value));
        }
        return array;
    }

    private static JsonNode merged(JsonNode old, JsonNode value) {
        if (old instanceof ObjectNode object && value.isObject()) {
            value.forEachEntry((name, item) -> object.set(name, merged(object.path(name), item)));
            return object;
        }
        return value.deepCopy();
    }
}
