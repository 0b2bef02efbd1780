package dev.usher.dataprep;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BigIntegerNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.POJONode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.usher.json.BadInput;
import dev.usher.json.Json;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Values are JSON trees; a date is a {@link ZonedDateTime} inside one until the result is written. */
final class Values {
    static final JsonNode NULL = NullNode.getInstance();
    private static final int MAX_DIGITS = 100;

    private Values() {}

    static boolean isNull(JsonNode value) {
        return value.isNull() || value.isMissingNode();
    }

    static JsonNode of(@Nullable Object value) {
        if (value == null) {
            return NULL;
        } else if (value instanceof JsonNode node) {
            return node.isMissingNode() ? NULL : node;
        } else if (value instanceof String text) {
            return TextNode.valueOf(text);
        } else if (value instanceof Boolean flag) {
            return BooleanNode.valueOf(flag);
        } else if (value instanceof Number number) {
            return of(decimal(number.toString()));
        } else if (value instanceof Stream<?> items) {
            return Json.array().addAll(items.map(Values::of).toList());
        }
        return new POJONode((ZonedDateTime) value);
    }

    private static JsonNode of(BigDecimal number) {
        if (number.stripTrailingZeros().scale() > 0) {
            return DoubleNode.valueOf(number.doubleValue());
        }
        BigInteger whole = number.toBigInteger();
        return whole.bitLength() < Long.SIZE ? LongNode.valueOf(whole.longValue()) : BigIntegerNode.valueOf(whole);
    }

    static Optional<ZonedDateTime> dateIn(JsonNode value) {
        return value instanceof POJONode held ? Optional.of((ZonedDateTime) held.getPojo()) : Optional.empty();
    }

    /** Null is the empty text. */
    static String text(JsonNode value) {
        if (value.isContainerNode()) {
            return plain(value).toString();
        } else if (value.isFloatingPointNumber()) {
            return number(value).stripTrailingZeros().toPlainString();
        }
        return isNull(value)
                ? ""
                : dateIn(value)
                        .map(DateTimeFormatter.ISO_OFFSET_DATE_TIME::format)
                        .orElseGet(value::asText);
    }

    static BigDecimal number(JsonNode value) {
        return decimal(value.isNumber() ? value.asText() : text(value).strip());
    }

    static BigInteger whole(JsonNode value) {
        return number(value).setScale(0, RoundingMode.DOWN).toBigInteger();
    }

    private static BigDecimal decimal(String text) {
        try {
            if (text.length() <= MAX_DIGITS) {
                BigDecimal number = new BigDecimal(text);
                if (Math.abs((long) number.scale()) <= MAX_DIGITS) {
                    return number;
                }
            }
        } catch (NumberFormatException e) {
            throw new BadInput(quote(text) + " is not a number.");
        }
        throw new BadInput(quote(text) + " is not a number of up to " + MAX_DIGITS + " digits.");
    }

    static String quote(String text) {
        return "\"" + (text.length() > 60 ? text.substring(0, 60) + "…" : text) + "\"";
    }

    static boolean isTrue(JsonNode value) {
        if (value.isNumber()) {
            return value.doubleValue() != 0;
        }
        return !isEmpty(value) && !text(value).equalsIgnoreCase("false");
    }

    static boolean isEmpty(JsonNode value) {
        return size(value) == 0;
    }

    static int size(JsonNode value) {
        return value.isContainerNode() ? value.size() : text(value).length();
    }

    static boolean same(JsonNode a, JsonNode b) {
        if (isNull(a) || isNull(b)) {
            return isNull(a) && isNull(b);
        }
        if (a.isNumber() != b.isNumber() && !text(a.isNumber() ? b : a).matches("\\s*-?\\d+(\\.\\d+)?\\s*")) {
            return false;
        }
        return compare(a, b) == 0;
    }

    /** Numbers and dates pull the other side to their kind, since every cell of a CSV file is text. */
    static int compare(JsonNode a, JsonNode b) {
        if (a.isPojo() || b.isPojo()) {
            return Dates.of(a).toInstant().compareTo(Dates.of(b).toInstant());
        }
        return a.isNumber() || b.isNumber() ? number(a).compareTo(number(b)) : text(a).compareTo(text(b));
    }

    /** A copy in pure JSON, with dates as ISO text. */
    static JsonNode plain(JsonNode value) {
        if (value.isArray()) {
            return of(value.valueStream().map(Values::plain));
        } else if (value.isObject()) {
            ObjectNode copy = Json.object();
            value.forEachEntry((name, item) -> copy.set(name, plain(item)));
            return copy;
        }
        return value.isPojo() ? TextNode.valueOf(text(value)) : of(value);
    }
}
