package dev.usher.dataprep;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.BadInput;
import dev.usher.json.Json;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Objects, maps, arrays, choices and numbers. */
final class CollectionFunctions {
    private CollectionFunctions() {}

    static void addTo(Functions all) {
        addObjects(all);
        all.add("is_empty", "value", in -> Values.isEmpty(in.get(0)));
        all.add("size_of", "value", in -> Values.size(in.get(0)));
        all.add("nullify", "", in -> null);
        all.add("coalesce", "value...", in -> present(in.from(0)).findFirst().orElse(null));
        all.add("first", "value...", in -> spread(in).findFirst().orElse(null));
        all.add(
                "last",
                "value...",
                in -> spread(in).reduce((earlier, later) -> later).orElse(null));
        all.add(
                "min",
                "value...",
                in -> present(spread(in)).min(Values::compare).orElse(null));
        all.add(
                "max",
                "value...",
                in -> present(spread(in)).max(Values::compare).orElse(null));
        all.add("to_array", "keepNulls, value...", in -> Values.isTrue(in.get(0)) ? in.from(1) : present(in.from(1)));
        all.add("add_to_array", "array, value...", in -> Stream.concat(in.items(0), in.from(1)));
        all.add(
                "join_arrays",
                "array...",
                in -> IntStream.range(0, in.values().size()).boxed().flatMap(in::items));
        all.addStrict("upsert_array_append upsert_array_replace", "array, ignored?", in -> in.items(0));
        all.add("array_to_string", "separator, array", in -> TextFunctions.join(in.text(0), flat(in.get(1))));
        all.addStrict("flattenArray", "array", in -> flat(in.get(0)));
        all.add("decode", "key, match, result, more...", CollectionFunctions::decode);
        all.addStrict("to_integer", "text", in -> in.integer(0));
        all.addStrict("to_bigint", "text", in -> Values.whole(in.get(0)));
        all.addStrict("to_float", "text", in -> Values.number(in.get(0)).floatValue());
        all.addStrict("to_decimal", "text", in -> Values.number(in.get(0)).doubleValue());
    }

    private static void addObjects(Functions all) {
        all.add("to_object to_map", "keyAndValue...", CollectionFunctions::pairs);
        all.add("arrays_to_object arrays_to_objects", "keyAndArray...", CollectionFunctions::zip);
        all.addStrict("str_to_object", "text, between?, separator?", in -> parsePairs(in, 1));
        all.addStrict(
                "get_values",
                "text, key, between, separator?",
                in -> parsePairs(in, 2).get(in.text(1)));
        all.addStrict("get", "object, key", in -> member(in.get(0), in.get(1)));
        all.addStrict("get_keys", "object", in -> in.get(0).propertyStream().map(Map.Entry::getKey));
        all.add(
                "contains_key is_set",
                "path",
                in -> !DataPath.parse(in.text(0), "the path").read(in.source()).isMissingNode());
        all.addStrict("json_to_object", "text", in -> Json.parse(in.text(0)));
        all.addStrict("map_get_values", "map, keys", in -> {
            ObjectNode chosen = Json.object();
            in.items(1)
                    .map(Values::text)
                    .filter(in.get(0)::has)
                    .forEach(key -> chosen.set(key, in.get(0).get(key)));
            return chosen;
        });
        all.add("map_has_keys", "map, keys", in -> in.items(1).map(Values::text).anyMatch(in.get(0)::has));
        all.add("add_to_map", "map...", in -> {
            ObjectNode merged = Json.object();
            in.values().forEach(map -> map.forEachEntry(merged::putIfAbsent));
            return merged;
        });
        all.addStrict("array_to_map", "array, field", CollectionFunctions::keyed);
        all.addStrict("object_to_map", "objectOrArray, more...", in -> {
            if (in.get(0).isArray()) {
                return keyed(in);
            }
            return in.get(0).isObject() ? in.get(0) : pairs(in);
        });
    }

    static JsonNode member(JsonNode holder, JsonNode key) {
        return Values.of(
                holder.isArray() && key.isNumber() ? holder.path(key.intValue()) : holder.path(Values.text(key)));
    }

    private static Stream<JsonNode> present(Stream<JsonNode> values) {
        return values.filter(value -> !Values.isNull(value));
    }

    private static Stream<JsonNode> spread(Arguments in) {
        return in.values().size() == 1 ? in.items(0) : in.from(0);
    }

    private static Stream<JsonNode> flat(JsonNode value) {
        return value.isArray() ? value.valueStream().flatMap(CollectionFunctions::flat) : Stream.of(value);
    }

    private static JsonNode decode(Arguments in) {
        int at = 1;
        for (; at + 1 < in.values().size(); at += 2) {
            if (Values.same(in.get(0), in.get(at))) {
                return in.get(at + 1);
            }
        }
        return in.get(at);
    }

    private static ObjectNode pairs(Arguments in) {
        if (in.values().size() % 2 != 0) {
            throw new BadInput("each key needs a value after it.");
        }
        ObjectNode object = Json.object();
        for (int i = 0; i < in.values().size(); i += 2) {
            object.set(in.text(i), in.get(i + 1));
        }
        return object;
    }

    private static ArrayNode zip(Arguments in) {
        ArrayNode objects = Json.array();
        pairs(in).forEachEntry((key, values) -> {
            for (int i = 0; i < values.size(); i++) {
                (i < objects.size() ? (ObjectNode) objects.get(i) : objects.addObject()).set(key, values.get(i));
            }
        });
        return objects;
    }

    private static ObjectNode keyed(Arguments in) {
        ObjectNode map = Json.object();
        in.items(0)
                .filter(item -> item.hasNonNull(in.text(1)))
                .forEach(item -> map.set(Values.text(item.get(in.text(1))), item));
        return map;
    }

    private static ObjectNode parsePairs(Arguments in, int separatorsFrom) {
        ObjectNode object = Json.object();
        String between = in.text(separatorsFrom, ":");
        for (String pair : TextFunctions.parts(in, in.text(0), in.text(separatorsFrom + 1, ","))) {
            List<String> sides = TextFunctions.parts(in, pair, between);
            if (sides.size() > 1) {
                object.put(
                        sides.get(0).strip(),
                        pair.substring(sides.get(0).length() + between.length()).strip());
            }
        }
        return object;
    }
}
