package dev.usher.dataset;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.usher.json.BadInput;
import dev.usher.json.Json;
import dev.usher.schema.Schema;
import dev.usher.schema.XdmType;
import dev.usher.xdm.IdentityMap;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Gives mapped values the types of their fields. One that cannot be converted is left for validation to refuse. */
public final class Coercion {
    private static final JsonNode TIMESTAMP = XdmType.DATE_TIME.definition();

    private final Spellings spellings;

    public Coercion(Conventions conventions) {
        spellings = new Spellings(conventions);
    }

    /** Takes from a sample of records how each field writes its dates and numbers. */
    public void learn(Schema schema, List<ObjectNode> sample) {
        spellings.setLearning(true);
        sample.forEach(record -> convertFields(schema.tree(), record.deepCopy(), "", new ArrayList<>()));
        spellings.setLearning(false);
    }

    /** Changes the record in place. */
    public ObjectNode apply(Schema schema, ObjectNode record) {
        List<BadInput> doubts = applyWhereClear(schema, record);
        if (!doubts.isEmpty()) {
            throw doubts.get(0);
        }
        return record;
    }

    /** Leaves a value with two readings as it is, and returns the doubt about it. */
    public List<BadInput> applyWhereClear(Schema schema, ObjectNode record) {
        if (record.get(IdentityMap.FIELD) instanceof ObjectNode map) {
            map.properties().forEach(namespace -> namespace.setValue(identities(namespace.getValue())));
        }
        List<BadInput> doubts = new ArrayList<>();
        convertFields(schema.tree(), record, "", doubts);
        return doubts;
    }

    /** A mapping may give {@code identityMap.Email} just the id, or an array of ids. */
    private static JsonNode identities(JsonNode given) {
        ArrayNode items = Json.array();
        (given.isArray() ? given.valueStream() : Stream.of(given))
                .filter(item -> !item.isNull())
                .forEach(item -> {
                    ObjectNode identity = item instanceof ObjectNode object
                            ? object
                            : Json.object().set("id", item);
                    items.add(
                            identity.path("id").isNumber()
                                    ? identity.put("id", identity.get("id").asText())
                                    : identity);
                });
        return items;
    }

    private void convertFields(JsonNode holder, ObjectNode value, String prefix, List<BadInput> doubts) {
        value.properties().forEach(entry -> {
            String path = prefix + entry.getKey();
            entry.setValue(convert(
                    path.equals("timestamp") ? TIMESTAMP : Schema.child(holder, entry.getKey()),
                    entry.getValue(),
                    path,
                    doubts));
        });
    }

    private JsonNode convert(JsonNode field, JsonNode value, String path, List<BadInput> doubts) {
        if (field.isMissingNode() || value.isNull()) {
            return value;
        } else if (XdmType.of(field) == XdmType.ARRAY) {
            return Json.array()
                    .addAll((value.isArray() ? value.valueStream() : Stream.of(value))
                            .map(item -> convert(field.path("items"), item, path, doubts))
                            .toList());
        } else if (value instanceof ObjectNode object) {
            convertFields(field, object, path + ".", doubts);
        }
        try {
            return value.isContainerNode() ? value : scalar(field, value, path).orElse(value);
        } catch (Conventions.Ambiguous e) {
            doubts.add(e);
            return value;
        }
    }

    private Optional<JsonNode> scalar(JsonNode field, JsonNode value, String path) {
        String text = value.asText().strip();
        XdmType type = XdmType.of(field);
        return switch (type) {
            case STRING ->
                field.path("enum")
                        .valueStream()
                        .filter(allowed -> allowed.asText().equalsIgnoreCase(text))
                        .min(Comparator.comparing(allowed -> !allowed.asText().equals(text)))
                        .or(() -> Optional.of(TextNode.valueOf(value.asText())));
            case BOOLEAN ->
                Optional.of(text)
                        .filter(word -> word.matches("(?i)y|yes|on|true|1|n|no|off|false|0"))
                        .map(word -> BooleanNode.valueOf(word.matches("(?i)y|yes|on|true|1")));
            case DATE ->
                spellings
                        .date(text, path)
                        .map(date -> TextNode.valueOf(date.toLocalDate().toString()));
            case DATE_TIME ->
                spellings
                        .date(text, path)
                        .map(date -> TextNode.valueOf(date.toInstant().toString()));
            case NUMBER, BYTE, SHORT, INT, LONG ->
                (value.isNumber()
                                ? Optional.of(value.doubleValue())
                                : spellings.number(text, path, type.isWhole()).map(Number::doubleValue))
                        .map(number -> number % 1 == 0 && Math.abs(number) < Long.MAX_VALUE
                                ? LongNode.valueOf(number.longValue())
                                : DoubleNode.valueOf(number));
            case ARRAY, OBJECT, MAP -> Optional.empty();
        };
    }
}
