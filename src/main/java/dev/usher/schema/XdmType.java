package dev.usher.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The type of a field, and how JSON Schema spells it. */
public enum XdmType {
    STRING("string", 0),
    NUMBER("number", 0),
    BOOLEAN("boolean", 0),
    ARRAY("array", 0),
    OBJECT("object", 0),
    MAP("object", 0),
    DATE("string", 0),
    DATE_TIME("string", 0),
    BYTE("integer", 7),
    SHORT("integer", 15),
    INT("integer", 31),
    LONG("integer", 53);

    static final String KEY = "meta:xdmType";

    private final String jsonType;
    private final int bits;

    XdmType(String jsonType, int bits) {
        this.jsonType = jsonType;
        this.bits = bits;
    }

    private static final Map<String, XdmType> BY_WORD =
            Stream.of(values()).collect(Collectors.toMap(XdmType::toString, type -> type));

    static Optional<XdmType> named(String word) {
        return Optional.ofNullable(BY_WORD.get(word));
    }

    /** Of a field that the registry holds. */
    public static XdmType of(JsonNode field) {
        return BY_WORD.getOrDefault(field.path(KEY).asText(), OBJECT);
    }

    /** Of a field as a user wrote it. */
    static XdmType infer(Fields field) {
        String type = field.optionalText("type")
                .orElse(field.has("$ref") || field.has("properties") || field.has("allOf") ? "object" : "");
        return switch (type) {
            case "string" ->
                named(field.optionalText("format").orElse(""))
                        .filter(format -> format == DATE || format == DATE_TIME)
                        .orElse(STRING);
            case "object" -> field.optionalText(KEY).orElse("").equals("map") ? MAP : OBJECT;
            case "number", "boolean", "array" -> named(type).orElseThrow();
            case "integer" -> narrowest(field);
            default -> throw field.bad("type", "must be string, number, integer, boolean, array or object");
        };
    }

    private static XdmType narrowest(Fields field) {
        if (!field.has("minimum") || !field.has("maximum")) {
            return named(field.optionalText(KEY).orElse(""))
                    .filter(XdmType::isWhole)
                    .orElse(INT);
        }
        double reach = Math.max(Math.abs(field.number("minimum")), Math.abs(field.number("maximum")));
        return Stream.of(BYTE, SHORT, INT)
                .filter(type -> reach <= type.bound())
                .findFirst()
                .orElse(LONG);
    }

    public boolean isWhole() {
        return bits > 0;
    }

    long bound() {
        return 1L << bits;
    }

    public String jsonType() {
        return jsonType;
    }

    public ObjectNode definition() {
        ObjectNode field = Json.object().put("type", jsonType).put(KEY, toString());
        if (this == DATE || this == DATE_TIME) {
            field.put("format", toString());
        }
        return isWhole() ? field.put("minimum", -bound()).put("maximum", bound()) : field;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
