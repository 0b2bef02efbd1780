package dev.usher.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.usher.json.BadInput;
import dev.usher.json.Timestamps;
import dev.usher.pql.Patterns;

/**
 * Checks a record against a schema. A null counts as absent. An unknown field is refused only among the custom ones:
 * the built-in groups hold fewer fields than Adobe's libraries send.
 */
public final class Validation {
    private static final LoadingCache<String, com.google.re2j.Pattern> PATTERNS =
            Caffeine.newBuilder().maximumSize(500).build(Patterns::regex);

    private Validation() {}

    /** Fails with the path of the first field at fault. */
    public static void check(Schema schema, JsonNode record) {
        check(schema.tree(), record, "");
    }

    private static void check(JsonNode field, JsonNode value, String path) {
        XdmType type = XdmType.of(field);
        if (value.isNull()) {
            return;
        } else if (!fits(type, value)) {
            throw new BadInput(path, "is " + brief(value) + ", but must be " + wanted(type));
        } else if (field.has("enum")
                && field.get("enum")
                        .valueStream()
                        .noneMatch(allowed -> allowed.asText().equals(value.asText()))) {
            throw new BadInput(path, "is " + brief(value) + ", but must be one of " + field.get("enum"));
        }
        if (value.isObject()) {
            checkObject(field, value, path.isEmpty() ? "" : path + ".");
        } else if (value.isArray()) {
            within(field, "minItems", "maxItems", value.size(), path);
            for (int i = 0; i < value.size(); i++) {
                check(field.path("items"), value.get(i), path + "[" + i + "]");
            }
        } else if (value.isNumber()) {
            within(field, "minimum", "maximum", value.doubleValue(), path);
        } else if (value.isTextual()) {
            within(
                    field,
                    "minLength",
                    "maxLength",
                    value.textValue().codePointCount(0, value.textValue().length()),
                    path);
            if (field.has("pattern")
                    && !PATTERNS.get(field.get("pattern").asText())
                            .matcher(value.textValue())
                            .find()) {
                throw new BadInput(
                        path,
                        "is " + brief(value) + ", but must match "
                                + field.get("pattern").asText());
            }
        }
    }

    private static void checkObject(JsonNode holder, JsonNode value, String prefix) {
        for (JsonNode name : holder.path("required")) {
            if (!value.hasNonNull(name.asText())) {
                throw new BadInput(prefix + name.asText(), "is required");
            }
        }
        value.forEachEntry((name, item) -> {
            JsonNode field = Schema.child(holder, name);
            if (!field.isMissingNode()) {
                check(field, item, prefix + name);
            } else if (prefix.startsWith(Registry.TENANT_FIELD + ".") && holder.has("properties")) {
                throw new BadInput(prefix + name, "is not in the schema. Correct its name, or add it to a field group");
            }
        });
    }

    private static boolean fits(XdmType type, JsonNode value) {
        return switch (type) {
            case STRING -> value.isTextual();
            case NUMBER -> value.isNumber();
            case BOOLEAN -> value.isBoolean();
            case ARRAY -> value.isArray();
            case OBJECT, MAP -> value.isObject();
            case DATE ->
                value.asText().length() == 10
                        && Timestamps.parse(value.asText() + "T00:00Z").isPresent();
            case DATE_TIME -> Timestamps.parse(value.asText()).isPresent();
            case BYTE, SHORT, INT, LONG ->
                value.canConvertToExactIntegral() && Math.abs(value.doubleValue()) <= type.bound();
        };
    }

    private static String wanted(XdmType type) {
        return switch (type) {
            case STRING, NUMBER -> "a " + type;
            case BOOLEAN -> "true or false";
            case ARRAY, OBJECT, MAP -> "an " + type.jsonType();
            case DATE -> "a date such as 2026-04-16";
            case DATE_TIME -> "a time with its zone, such as 2026-04-16T14:50:00Z";
            case BYTE, SHORT, INT, LONG -> "a whole number from " + -type.bound() + " to " + type.bound();
        };
    }

    private static void within(JsonNode field, String least, String most, double measure, String path) {
        if (measure < field.path(least).asDouble(measure)) {
            throw new BadInput(path, "is below its " + least + " of " + field.get(least));
        } else if (measure > field.path(most).asDouble(measure)) {
            throw new BadInput(path, "is above its " + most + " of " + field.get(most));
        }
    }

    private static String brief(JsonNode value) {
        String text = value.toString();
        return text.length() > 80 ? text.substring(0, 80) + "…" : text;
    }
}
