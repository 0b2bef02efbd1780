package dev.usher.console;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.usher.destination.DataField;
import dev.usher.http.Form;
import dev.usher.json.Json;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The part of a form that a destination's own fields make. Each input is named by its path in the API's document. */
public record Inputs(String prefix, List<DataField> fields, JsonNode present) {
    /** @param choices empty for free text */
    public record Input(
            String name,
            String label,
            String hint,
            String value,
            boolean secret,
            boolean required,
            List<String> choices) {}

    private static final Map<String, String> TITLES = Map.of("clientId", "Client id", "clientSecret", "Client secret");

    public List<Input> all() {
        return fields.stream().flatMap(this::inputs).toList();
    }

    private Stream<Input> inputs(DataField field) {
        if (field.hidden()) {
            return Stream.empty();
        } else if (!field.properties().isEmpty()) {
            return within(field).all().stream();
        }
        JsonNode value = present.has(field.name()) || field.secret() || field.fallback() == null
                ? present.path(field.name())
                : field.fallback();
        return Stream.of(new Input(
                prefix + field.name(),
                TITLES.getOrDefault(field.title(), field.title()),
                hint(field),
                value.isArray()
                        ? value.valueStream().map(JsonNode::asText).collect(Collectors.joining(", "))
                        : value.isObject() ? Json.write(value) : value.asText(),
                field.secret(),
                field.required() && field.condition() == null,
                field.type() == DataField.Type.BOOLEAN ? List.of("true", "false") : field.choices()));
    }

    private static String hint(DataField field) {
        DataField.Condition condition = field.condition();
        return Stream.of(
                        field.description(),
                        field.type() == DataField.Type.ARRAY ? "Separated by commas" : "",
                        condition == null ? "" : "Only when " + condition.field() + " is " + condition.value())
                .filter(part -> !part.isBlank())
                .collect(Collectors.joining(" · "));
    }

    private Inputs within(DataField field) {
        return new Inputs(prefix + field.name() + ".", field.properties(), present.path(field.name()));
    }

    /** The fields that are filled in. */
    public ObjectNode read(Form form) {
        ObjectNode values = Json.object();
        fields.stream().filter(field -> !field.hidden()).forEach(field -> values.set(field.name(), value(field, form)));
        return values.removeNulls();
    }

    /** Only the fields that differ from what was shown, which may have been masked. An emptied one is null. */
    public ObjectNode changes(Form form) {
        ObjectNode values = Json.object();
        fields.stream()
                .filter(field -> inputs(field).anyMatch(input -> !input.value().equals(form.text(input.name()))))
                .forEach(field -> values.set(field.name(), value(field, form)));
        return values;
    }

    private @Nullable JsonNode value(DataField field, Form form) {
        if (!field.properties().isEmpty()) {
            ObjectNode nested = within(field).read(form);
            return nested.isEmpty() ? null : nested;
        }
        return form.optional(prefix + field.name())
                .map(text -> switch (field.type()) {
                    case ARRAY -> Json.tree(text.split("\\s*,\\s*"));
                    case OBJECT -> Json.parse(text);
                    default -> TextNode.valueOf(text);
                })
                .orElse(null);
    }
}
