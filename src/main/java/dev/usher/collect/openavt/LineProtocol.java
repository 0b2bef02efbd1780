package dev.usher.collect.openavt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * InfluxDB's line protocol as OpenAVT writes it. Its strings are not escaped, so they may hold quotes, commas and line
 * breaks, and a conforming parser refuses them. Here a string ends only at a quote that the next field or the end of
 * the line follows.
 */
final class LineProtocol {
    private static final String KEY = "[^\\s=,\"]{1,128}+";
    private static final Pattern HEAD = Pattern.compile("[^\\s\"=,]{1,128}+(,\\S{1,2048}+)? ++(?=" + KEY + "=)");
    private static final Pattern TAIL = Pattern.compile(" (-?\\d{1,20}(\\.\\d{1,20})?([eE]\\+?\\d{1,2})?)\\z");
    private static final int LONGEST_TAIL = 50;
    private static final int MAX_LINE_CHARS = 64 * 1024;
    private static final Pattern FIELD = Pattern.compile("(" + KEY + ")=");
    private static final Pattern STRING_END = Pattern.compile("\"(?=," + KEY + "=|\\z)");
    private static final Pattern VALUE_END = Pattern.compile("(?=," + KEY + "=)|\\z");
    private static final Pattern WHOLE = Pattern.compile("(-?\\d{1,60})[iu]?");
    private static final Pattern DECIMAL = Pattern.compile("-?\\d{0,40}\\.?\\d{1,40}([eE][+-]?\\d{1,2})?");
    private static final Pattern BARE_QUOTE = Pattern.compile("(?<!\\\\)\"");
    private static final Map<String, Integer> DIGITS_PAST_MILLIS =
            Map.of("n", 6, "ns", 6, "u", 3, "us", 3, "ms", 0, "s", -3);

    private LineProtocol() {}

    /** @param number where it begins in the body, from 1 */
    record Line(int number, String text) {}

    static List<Line> lines(byte[] body) {
        List<Line> lines = new ArrayList<>();
        List<String> physical = decode(body).lines().toList();
        int next = 0;
        while (next < physical.size()) {
            int first = next++;
            String start = physical.get(first).strip();
            if (start.isEmpty() || start.startsWith("#")) {
                continue;
            }
            boolean hasString = start.contains("=\"");
            while (hasString
                    && next < physical.size()
                    && !endsInTime(physical.get(next - 1))
                    && !HEAD.matcher(physical.get(next).strip()).lookingAt()) {
                next++;
            }
            lines.add(new Line(
                    first + 1, String.join("\n", physical.subList(first, next)).strip()));
        }
        return lines;
    }

    /** A message may end a line with a small number, but hardly with one as long as a time. */
    private static boolean endsInTime(String line) {
        Matcher tail = tail(line.strip());
        return tail.find() && tail.group(1).length() >= 10;
    }

    private static Matcher tail(String text) {
        return TAIL.matcher(text).region(Math.max(0, text.length() - LONGEST_TAIL), text.length());
    }

    private static String decode(byte[] body) {
        boolean utf16 = body.length > 1 && (body[0] & 0xFE) == 0xFE && (body[1] & 0xFE) == 0xFE;
        try {
            return (utf16 ? StandardCharsets.UTF_16 : UTF_8)
                    .newDecoder()
                    .decode(ByteBuffer.wrap(body))
                    .toString()
                    .replaceFirst("\\A\uFEFF", "");
        } catch (CharacterCodingException e) {
            throw new BadInput("The body is not UTF-8 text; send it as UTF-8, and not compressed.");
        }
    }

    static void checkPrecision(String precision) {
        if (!DIGITS_PAST_MILLIS.containsKey(precision)) {
            throw new BadInput("precision", "must be ns, us, ms or s");
        }
    }

    /** @param precision the unit of the time; without one it is told from the number's size */
    static Sample parse(String line, Optional<String> precision, Instant now) {
        if (line.length() > MAX_LINE_CHARS) {
            throw new BadInput("it is longer than " + MAX_LINE_CHARS / 1024 + " KB");
        }
        Matcher head = HEAD.matcher(line);
        if (!head.lookingAt()) {
            throw new BadInput("it must read MEASUREMENT name=value,name=value TIME");
        }
        Matcher tail = tail(line);
        boolean timed = tail.find() && tail.start() > head.end();
        ObjectNode fields = fields(line.substring(head.end(), timed ? tail.start() : line.length()));
        for (String tag : requireNonNullElse(head.group(1), "").split(",", -1)) {
            String[] parts = tag.split("=", 2);
            if (parts.length == 2) {
                fields.putIfAbsent(parts[0], TextNode.valueOf(parts[1]));
            }
        }
        if (line.startsWith("OAVT_EVENTS") && !fields.has(Sample.ACTION)) {
            throw new BadInput(Sample.ACTION, "is required");
        }
        return new Sample(
                timed ? millis(new BigDecimal(tail.group(1)), precision) : now.toEpochMilli(), Fields.of(fields));
    }

    private static long millis(BigDecimal time, Optional<String> precision) {
        double size = time.doubleValue();
        int digits = precision
                .map(DIGITS_PAST_MILLIS::get)
                .orElse(size >= 1e17 ? 6 : size >= 1e14 ? 3 : size >= 1e11 ? 0 : -3);
        return Sample.checkTime(time.movePointLeft(digits).toBigInteger().doubleValue(), "the timestamp");
    }

    private static ObjectNode fields(String text) {
        ObjectNode fields = Json.object();
        Matcher field = FIELD.matcher(text);
        Matcher stringEnd = STRING_END.matcher(text);
        Matcher valueEnd = VALUE_END.matcher(text);
        for (int at = 0; at < text.length() && field.region(at, text.length()).lookingAt(); at++) {
            String name = field.group(1);
            boolean quoted = text.startsWith("\"", field.end());
            Matcher end = quoted ? stringEnd : valueEnd;
            if (!end.find(field.end() + (quoted ? 1 : 0))) {
                throw new BadInput(name, "has no closing quote before the next field or the timestamp");
            }
            // The first of a name stands, so that text in a later string cannot pass for the action.
            fields.putIfAbsent(
                    name,
                    quoted
                            ? string(text.substring(field.end() + 1, end.start()))
                            : value(name, text.substring(field.end(), end.start())));
            at = end.end();
        }
        return fields;
    }

    /** Other InfluxDB clients do escape, which shows in there being no bare quote. */
    private static JsonNode string(String text) {
        return TextNode.valueOf(BARE_QUOTE.matcher(text).find() ? text : text.replace("\\\"", "\""));
    }

    private static JsonNode value(String name, String text) {
        Matcher whole = WHOLE.matcher(text);
        if (whole.matches()) {
            return JsonNodeFactory.instance.numberNode(new BigInteger(whole.group(1)));
        } else if (DECIMAL.matcher(text).matches()) {
            return JsonNodeFactory.instance.numberNode(Double.parseDouble(text));
        } else if (text.matches("(?i)t|true|f|false")) {
            return JsonNodeFactory.instance.booleanNode(text.regionMatches(true, 0, "t", 0, 1));
        } else if (text.matches("(?i)null|nil|-?nan|-?inf(inity)?")) {
            return JsonNodeFactory.instance.nullNode();
        }
        throw new BadInput(
                name,
                "must be a number, true, false or a string in quotes, followed by a comma or by a space and the timestamp");
    }
}
