package dev.usher.schema;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.pql.Patterns;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Checks the fields that a user's resource defines, and gives each its {@code meta:xdmType}. */
final class Definitions {
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9_-]{0,127}");

    private Definitions() {}

    static void check(Fields resource) {
        resource.node().put("type", "object");
        check(resource, true);
    }

    private static void check(Fields field, boolean top) {
        XdmType type = XdmType.infer(field);
        field.node().put("type", type.jsonType()).put(XdmType.KEY, type.toString());
        field.texts("required");
        Fields definitions = field.objectOrEmpty("definitions");
        definitions.names().forEach(name -> check(definitions.object(name), top));
        field.objects("allOf").stream().filter(part -> !part.has("$ref")).forEach(part -> check(part, top));
        Fields properties = field.objectOrEmpty("properties");
        for (String name : properties.names()) {
            if (!NAME.matcher(name).matches() && !(top && name.equals(Registry.TENANT_FIELD))) {
                throw properties.bad(
                        name,
                        "is not a field name: use letters, digits, '-' and '_', starting with a letter or digit."
                                + " Custom fields go under " + Registry.TENANT_FIELD);
            }
            check(properties.object(name), false);
        }
        if (type == XdmType.ARRAY) {
            check(field.object("items"), false);
        } else if (type == XdmType.MAP) {
            checkMap(field);
        } else if (!field.has("properties")
                && field.node().path("additionalProperties").has("type")) {
            check(field.object("additionalProperties"), false);
        }
        checkValues(field);
    }

    private static void checkMap(Fields field) {
        if (field.has("properties")) {
            throw field.bad("properties", "cannot be used in a map; use additionalProperties");
        }
        Fields values = field.object("additionalProperties");
        if (!values.text("type").matches("string|integer")) {
            throw values.bad("type", "must be string or integer in a map");
        }
        check(values, false);
    }

    private static void checkValues(Fields field) {
        Stream.of("minimum", "maximum", "minLength", "maxLength", "minItems", "maxItems")
                .filter(field::has)
                .forEach(field::number);
        if (field.has("enum")
                && (!field.value("enum").isArray() || field.value("enum").isEmpty())) {
            throw field.bad("enum", "must be an array of the allowed values");
        }
        checkSuggestions(field.node(), field.objectOrEmpty("meta:enum"));
        try {
            field.optionalText("pattern").ifPresent(Patterns::regex);
        } catch (BadInput e) {
            throw field.bad("pattern", "cannot be used: " + e.getMessage());
        }
    }

    static void checkSuggestions(JsonNode field, Fields suggestions) {
        for (String value : suggestions.names()) {
            if (field.has("enum")
                    && field.get("enum").valueStream().map(JsonNode::asText).noneMatch(value::equals)) {
                throw suggestions.bad(
                        value, "is not in the field's enum, so data with it would be refused. Add it to enum first");
            }
        }
    }
}
