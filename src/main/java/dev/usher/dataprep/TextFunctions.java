package dev.usher.dataprep;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import dev.usher.json.BadInput;
import dev.usher.pql.Patterns;
import dev.usher.xdm.Ecid;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringTokenizer;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/** Text, regular expressions, hashes and ids. */
final class TextFunctions {
    private static final LoadingCache<String, Pattern> PATTERNS =
            Caffeine.newBuilder().maximumSize(200).build(Patterns::regex);

    private TextFunctions() {}

    static void addTo(Functions all) {
        all.add("concat", "text...", in -> join("", in.from(0)));
        all.add("join", "separator, array", in -> join(in.text(0), in.items(1)));
        all.addStrict("explode", "text, regex?", TextFunctions::explode);
        all.addStrict("split", "text, characters", in -> {
            in.budget().spend((long) in.text(0).length() * in.text(1).length() / 16);
            return Collections.list(new StringTokenizer(in.text(0), in.text(1))).stream();
        });
        all.addStrict("instr", "text, part, start?, occurrence?", TextFunctions::position);
        all.addStrict("replacestr", "text, find, replacement", TextFunctions::replace);
        all.addStrict("substr", "text, start, length", in -> cut(in.text(0), in.integer(1), in.integer(2)));
        all.addStrict("left", "text, count", in -> cut(in.text(0), 0, in.integer(1)));
        all.addStrict(
                "right",
                "text, count",
                in -> cut(in.text(0), Math.max(0, length(in.text(0)) - in.integer(1)), in.integer(1)));
        all.addStrict("lower lcase", "text", in -> in.text(0).toLowerCase(Locale.ROOT));
        all.addStrict("upper ucase", "text", in -> in.text(0).toUpperCase(Locale.ROOT));
        all.addStrict("trim", "text", in -> in.text(0).strip());
        all.addStrict("ltrim", "text", in -> in.text(0).stripLeading());
        all.addStrict("rtrim", "text", in -> in.text(0).stripTrailing());
        all.addStrict("lpad", "text, size, padding", in -> padding(in) + in.text(0));
        all.addStrict("rpad", "text, size, padding", in -> in.text(0) + padding(in));
        all.add("equals", "a, b", in -> Values.same(in.get(0), in.get(1)));
        all.add(
                "equalsIgnoreCase",
                "a, b",
                in -> in.has(0) == in.has(1) && in.text(0).equalsIgnoreCase(in.text(1)));
        all.add(
                "matches_regex",
                "text, regex",
                in -> in.has(0) && matcher(in, in.text(1)).matches());
        all.addStrict("extract_regex", "text, regex", in -> {
            Matcher match = matcher(in, in.text(1));
            return IntStream.range(0, match.find() ? match.groupCount() + 1 : 0).mapToObj(match::group);
        });
        Map.of("md5", "MD5", "sha1", "SHA-1", "sha256", "SHA-256", "sha512", "SHA-512")
                .forEach(
                        (name, algorithm) -> all.addStrict(name, "text, charset?", in -> digest(algorithm, bytes(in))));
        all.addStrict("crc32", "text, charset?", TextFunctions::crc32);
        all.add("uuid guid", "", in -> UUID.randomUUID().toString());
        all.addStrict("fpid_to_ecid", "fpid", in -> Ecid.fromFpid(in.text(0)));
    }

    static String join(String separator, Stream<JsonNode> values) {
        List<String> parts =
                values.filter(value -> !Values.isNull(value)).map(Values::text).toList();
        Budget.fit(parts.stream()
                        .mapToLong(part -> part.length() + separator.length())
                        .sum()
                - separator.length());
        return String.join(separator, parts);
    }

    private static Matcher matcher(Arguments in, String regex) {
        Pattern pattern = PATTERNS.get(regex);
        in.budget().spend((in.text(0).length() + 10L) * pattern.programSize());
        return pattern.matcher(in.text(0));
    }

    private static Stream<String> explode(Arguments in) {
        String text = in.text(0);
        List<String> parts = new ArrayList<>();
        int from = 0;
        for (Matcher match = matcher(in, in.text(1, ",")); match.find(); ) {
            // Each search may read to the end of the text.
            in.budget().spend((text.length() - from) / 8);
            if (match.end() > match.start() || (match.start() > 0 && match.start() < text.length())) {
                parts.add(text.substring(from, match.start()));
                from = match.end();
            }
        }
        parts.add(text.substring(from));
        return parts.stream();
    }

    private static int position(Arguments in) {
        in.budget().spend((long) in.text(0).length() * in.text(1).length() / 16);
        int at = in.text(0).indexOf(in.text(1), in.has(2) ? in.integer(2) : 0);
        for (int more = in.has(3) ? in.integer(3) - 1 : 0; more > 0 && at >= 0; more--) {
            in.budget().spend(1);
            at = in.text(0).indexOf(in.text(1), at + 1);
        }
        return at;
    }

    private static String replace(Arguments in) {
        return in.text(1).isEmpty()
                ? in.text(0)
                : join(in.text(2), parts(in, in.text(0), in.text(1)).stream().map(Values::of));
    }

    /** Splits on a literal separator. */
    static List<String> parts(Arguments in, String text, String separator) {
        if (separator.isEmpty()) {
            throw new BadInput("a separator must not be empty.");
        }
        in.budget().spend((long) text.length() * separator.length() / 4);
        return List.of(text.split(java.util.regex.Pattern.quote(separator), -1));
    }

    private static int length(String text) {
        return text.codePointCount(0, text.length());
    }

    /** Counts code points, so that no character is cut in half. */
    private static String cut(String text, int start, int count) {
        if (start < 0 || count < 0) {
            throw new BadInput("a position or length must not be negative.");
        }
        return text.codePoints()
                .skip(start)
                .limit(count)
                .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                .toString();
    }

    private static String padding(Arguments in) {
        String pad = in.text(2).isEmpty() ? " " : in.text(2);
        int missing = Budget.fit(Math.max(0, (long) in.integer(1) - length(in.text(0))));
        return cut(pad.repeat(missing / length(pad) + 1), 0, missing);
    }

    private static byte[] bytes(Arguments in) {
        String charset = in.text(1, "UTF-8");
        if (!charset.matches("(?i)UTF-8|UTF-16|ISO-8859-1|US-ASCII")) {
            throw new BadInput("the charset must be UTF-8, UTF-16, ISO-8859-1 or US-ASCII.");
        }
        return in.text(0).getBytes(Charset.forName(charset));
    }

    private static String digest(String algorithm, byte[] bytes) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance(algorithm).digest(bytes));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    private static String crc32(Arguments in) {
        CRC32 sum = new CRC32();
        sum.update(bytes(in));
        return HexFormat.of()
                .formatHex(ByteBuffer.allocate(4)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .putInt((int) sum.getValue())
                        .array());
    }
}
