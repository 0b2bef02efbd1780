package dev.usher.dataprep;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.usher.json.Json;
import dev.usher.testing.Mangled;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MalformedMappingsTest {
    private static final JsonNode RECORD = Json.read("""
            {"name": "Ada L", "n": 7, "big": 1e300, "day": "2026-06-10", "items": [{"sku": "a"}, {"sku": 2}, null], "o": {"a.b": [1]}}""");
    private static final List<String> VALUES = List.of(
            "name",
            "n",
            "big",
            "day",
            "items",
            "items[*].sku",
            "o",
            "absent",
            "null",
            "true",
            "0",
            "-1",
            "0.5",
            "2147483648",
            "-9223372036854775808",
            "99999999999999999999",
            "''",
            "' '",
            "'('",
            "'$9'",
            "'\\\\'",
            "'%'",
            "'year'",
            "'yyyy-MM-dd'",
            "'{'",
            "'UTC'",
            "'https://a.example/?q=%zz'",
            "date(day)",
            "[]",
            "{}");

    private static void evaluate(String expression) {
        Json.write(Expression.parse(expression, "source").evaluate(RECORD, Instant.EPOCH));
    }

    @Test
    void aPathIsRefusedOrReadsAndWrites() {
        Mangled.areReadOrRefused(
                5000,
                random -> Mangled.text(
                        random, Mangled.pick(random, List.of("items[*].sku", "${o.a\\.b}[0]", "First Name"))),
                text -> {
                    DataPath path = DataPath.parse(text, "source");
                    path.write(Json.object(), path.read(RECORD));
                    ObjectNode written = Json.object();
                    path.write(written, TextNode.valueOf("mark"));
                    assertThat(path.read(written).toString()).contains("mark");
                });
    }

    @Test
    void aDamagedExpressionIsRefusedOrWorks() {
        List<String> good = List.of(
                "sha256(lower(trim(${name})))",
                "iif(n > 5 && name != 'x', concat(name, \"!\"), -n * 2.5)",
                "n < 3 ? [1, items[0].sku] : {'a': o}",
                "format(date(day, 'yyyy-MM-dd'), \"EEE u 'at' HH:mm\")",
                "items[*].sku",
                "n % 2 == 1 or not(name =~ 'A.*')");
        Mangled.areReadOrRefused(
                4000, random -> Mangled.text(random, Mangled.pick(random, good)), MalformedMappingsTest::evaluate);
    }

    @Test
    void everyFunctionRefusesOrTakesAnyArguments() {
        // Those that read a user agent take seconds to load.
        List<String> calls = Functions.syntaxByName().values().stream()
                .filter(syntax -> !syntax.startsWith("ua_"))
                .toList();
        Mangled.areReadOrRefused(
                10_000,
                random -> {
                    String syntax = Mangled.pick(random, calls);
                    return Stream.generate(() -> Mangled.pick(random, VALUES))
                            .limit(syntax.split(",").length + (random.nextInt(4) == 0 ? random.nextInt(3) - 1 : 0))
                            .collect(Collectors.joining(", ", syntax.replaceFirst("\\(.*", "("), ")"));
                },
                MalformedMappingsTest::evaluate);
    }

    @Test
    void aDamagedDateOrDatePatternIsRefusedOrRead() {
        List<String> dates = List.of(
                "2026-06-10T12:00:00.123+01:00[Europe/Oslo]",
                "2026-06-10 12:00",
                "6/10/2026 1:02:03 PM",
                "10-Jun-2026",
                "20260610");
        Mangled.areReadOrRefused(
                4000,
                random -> random.nextBoolean()
                        ? Json.object().put("text", Mangled.text(random, Mangled.pick(random, dates)))
                        : Json.object()
                                .put("text", "2026-06-10 12:00")
                                .put("pattern", Mangled.text(random, "yyyy-MM-dd[ HH:mm][ u z]")),
                record -> Expression.parse("format(date(text, pattern), coalesce(pattern, 'yyyy'))", "source")
                        .evaluate(record, Instant.EPOCH));
    }
}
