package dev.usher.pql;

import dev.usher.xdm.Event;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Values and durations as they read in messages. */
final class Wording {
    private static final int MAX_LENGTH = 80;
    private static final int MAX_ITEMS = 5;

    private Wording() {}

    static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    static String shorten(String text) {
        return text.codePointCount(0, text.length()) <= MAX_LENGTH
                ? text
                : text.substring(0, text.offsetByCodePoints(0, MAX_LENGTH)) + "…";
    }

    static String count(long count, String noun) {
        return count + " " + noun + (count == 1 ? "" : "s");
    }

    static String value(@Nullable Object value, ZoneId zone) {
        if (value instanceof List<?> items && !items.isEmpty()) {
            if (items.get(0) instanceof List<?> || Values.isObject(items.get(0))) {
                return "a list of " + count(items.size(), items.get(0) instanceof Event ? "event" : "item");
            }
            String end = items.size() > MAX_ITEMS ? " and " + (items.size() - MAX_ITEMS) + " more]" : "]";
            return items.stream()
                    .limit(MAX_ITEMS)
                    .map(item -> single(item, zone))
                    .collect(Collectors.joining(", ", "[", end));
        }
        return value instanceof List<?> ? "empty" : single(value, zone);
    }

    private static String single(@Nullable Object value, ZoneId zone) {
        if (value instanceof String text) {
            return Strings.quote(shorten(text));
        } else if (value instanceof Span day) {
            return LocalDate.ofInstant(Instant.ofEpochMilli(day.start()), zone).toString();
        } else if (value instanceof List<?>) {
            return "a list";
        }
        return value == null ? "missing" : Values.isObject(value) ? "an object" : value.toString();
    }

    /** In the largest unit that it fills twice, with the next smaller one if anything is left: {@code 26 h 5 min}. */
    static String duration(long millis) {
        List<Unit> units = List.of(Unit.DAY, Unit.HOUR, Unit.MINUTE, Unit.SECOND);
        for (Unit unit : units) {
            if (millis >= 2 * unit.millis) {
                Unit smaller = Unit.values()[unit.ordinal() - 1];
                long rest = millis % unit.millis / smaller.millis;
                return amount(millis / unit.millis, unit) + (rest == 0 ? "" : " " + amount(rest, smaller));
            }
        }
        return amount(millis, Unit.MILLISECOND);
    }

    static String amount(long amount, Unit unit) {
        return amount + " "
                + switch (unit) {
                    case MILLISECOND -> "ms";
                    case SECOND -> "s";
                    case MINUTE -> "min";
                    case HOUR -> "h";
                    default -> unit.spelling(amount);
                };
    }
}
