package dev.usher.pql;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.xdm.Event;
import dev.usher.xdm.IdentityMap;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The values of a running rule: String, Boolean, Long, Double (only when not whole), Instant and {@link Span} for
 * times, List, and for objects JsonNode, Event, Map and {@link Entry}. Null is a missing value.
 */
final class Values {
    private static final double WHOLE_LIMIT = 0x1p63;

    /** A list of these is a map whose keys need not be text, as {@code groupBy} makes it. */
    record Entry(Object key, Object value) {}

    private Values() {}

    /** Whole numbers have one form, so that 1 and 1.0 are equal and hash alike. Infinity and NaN are missing. */
    static @Nullable Number number(double value) {
        if (!Double.isFinite(value)) {
            return null;
        }
        if (value == Math.rint(value) && Math.abs(value) < WHOLE_LIMIT) {
            return (long) value;
        }
        return value;
    }

    /** Null for anything but a string, a boolean or a finite number. */
    static @Nullable Object scalar(JsonNode node) {
        if (node.isTextual()) {
            return node.textValue();
        } else if (node.isBoolean()) {
            return node.booleanValue();
        } else if (node.isIntegralNumber() && node.canConvertToLong()) {
            return node.longValue();
        }
        return node.isNumber() ? number(node.doubleValue()) : null;
    }

    private static @Nullable Object of(Run run, @Nullable JsonNode node) {
        if (node == null || node.isObject()) {
            return node;
        }
        if (!node.isArray()) {
            return scalar(node);
        }
        List<Object> items = new ArrayList<>(node.size());
        for (JsonNode item : node) {
            run.add(items, of(run, item));
        }
        return items;
    }

    /** True for true, for an object, and for a list with any item but false. */
    static boolean truth(Run run, @Nullable Object value) {
        if (value instanceof Boolean flag) {
            return flag;
        }
        if (value instanceof List<?> items) {
            for (Object item : items) {
                run.spend(1);
                if (!Boolean.FALSE.equals(item)) {
                    return true;
                }
            }
        }
        return isObject(value);
    }

    static boolean isObject(@Nullable Object value) {
        return value instanceof JsonNode
                || value instanceof Event
                || value instanceof Map<?, ?>
                || value instanceof Entry;
    }

    /** A missing value is an empty list, and a single value a list of one. */
    static List<?> list(@Nullable Object value) {
        return value instanceof List<?> items ? items : value == null ? List.of() : List.of(value);
    }

    /** A field of an object, or of each object in a list, flattened. */
    static @Nullable Object field(Run run, @Nullable Object holder, String name) {
        run.spend(1);
        if (holder instanceof Event event) {
            return switch (name) {
                case Expr.TIMESTAMP -> event.timestamp();
                case Expr.EVENT_TYPE -> event.type().isEmpty() ? null : event.type();
                default -> field(run, event.xdm(), name);
            };
        } else if (holder instanceof JsonNode object) {
            JsonNode value = object.get(name);
            return value != null && name.equals(IdentityMap.FIELD) && value.isObject()
                    ? namespaces(run, value)
                    : of(run, value);
        } else if (holder instanceof Map<?, ?> map) {
            return map.get(name);
        } else if (holder instanceof Entry entry) {
            return name.equals("key") ? entry.key() : name.equals("value") ? entry.value() : null;
        } else if (holder instanceof List<?> items) {
            List<Object> found = new ArrayList<>();
            for (Object item : items) {
                addFlat(run, found, field(run, item, name));
            }
            return found.isEmpty() ? null : found;
        }
        return null;
    }

    static void addFlat(Run run, List<Object> list, @Nullable Object value) {
        if (value instanceof List<?> items) {
            items.forEach(item -> run.add(list, item));
        } else {
            run.add(list, value);
        }
    }

    private static Map<String, List<Object>> namespaces(Run run, JsonNode identityMap) {
        Map<String, List<Object>> namespaces = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (Map.Entry<String, JsonNode> namespace : identityMap.properties()) {
            run.spend(Run.ENTRY_COST);
            addFlat(
                    run,
                    namespaces.computeIfAbsent(namespace.getKey(), code -> new ArrayList<>()),
                    of(run, namespace.getValue()));
        }
        return namespaces;
    }

    /** The entries of a map, or of each map in a list. */
    static List<Entry> entries(Run run, @Nullable Object value) {
        List<Object> entries = new ArrayList<>();
        for (Object item : list(value)) {
            run.spend(1);
            if (item instanceof Entry entry) {
                run.add(entries, entry);
            } else if (item instanceof Map<?, ?> map) {
                map.forEach((key, each) -> run.add(entries, new Entry(key, each)));
            } else if (item instanceof JsonNode || item instanceof Event) {
                JsonNode object = item instanceof Event event ? event.xdm() : (JsonNode) item;
                for (Map.Entry<String, JsonNode> property : object.properties()) {
                    Object each = field(run, item, property.getKey());
                    run.add(entries, each == null ? null : new Entry(property.getKey(), each));
                }
            }
        }
        return entries.stream().map(Entry.class::cast).toList();
    }

    static @Nullable Object get(Run run, @Nullable Object map, @Nullable Object key) {
        if (map instanceof Entry entry) {
            return Comparisons.equal(run, entry.key(), key) ? entry.value() : null;
        }
        if (map instanceof List<?> items) {
            List<Object> found = new ArrayList<>();
            for (Object item : items) {
                Object value = get(run, item, key);
                if (value != null && item instanceof Entry) {
                    return value;
                }
                addFlat(run, found, value);
            }
            return found.isEmpty() ? null : found;
        }
        return key instanceof String || key instanceof Long ? field(run, map, key.toString()) : null;
    }

    /** Something whose {@code equals} and {@code hashCode} compare by value. */
    static Object key(Run run, Object value) {
        run.spend(value instanceof String text ? 1 + text.length() / 256 : 1);
        if (value instanceof Span span) {
            return Instant.ofEpochMilli(span.start());
        } else if (value instanceof List<?> items) {
            List<Object> keys = new ArrayList<>();
            for (Object item : items) {
                keys.add(key(run, item));
            }
            return keys;
        } else if (isObject(value)) {
            Map<Object, Object> keys = new HashMap<>();
            for (Entry entry : entries(run, value)) {
                run.spend(Run.ENTRY_COST);
                keys.put(key(run, entry.key()), key(run, entry.value()));
            }
            return keys;
        }
        return value;
    }
}
