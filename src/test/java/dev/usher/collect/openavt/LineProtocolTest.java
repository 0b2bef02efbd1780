package dev.usher.collect.openavt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.usher.json.BadInput;
import dev.usher.testing.Mangled;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class LineProtocolTest {
    private static final String LINE =
            "OAVT_EVENTS action=\"Start\",title=\"%s\",position=15,isMuted=false 1781092800123000000\n";
    private static final List<String> PIECES = List.of(
            "\"",
            "\\",
            ",",
            "=",
            " ",
            "\n",
            "\r",
            "1",
            "e",
            "-",
            ".",
            "é",
            "\0",
            "OAVT_EVENTS ",
            ",a=",
            "99999999999999999999",
            "#");

    private static String noise(Random random, List<String> pieces) {
        return IntStream.range(0, random.nextInt(12))
                .mapToObj(i -> pieces.get(random.nextInt(pieces.size())))
                .collect(Collectors.joining());
    }

    private static Sample parse(LineProtocol.Line line) {
        return LineProtocol.parse(line.text(), Optional.empty(), Instant.EPOCH);
    }

    @Property(tries = 500, seed = "20260613")
    void anUnescapedTitleComesThroughWhole(@ForAll long seed) {
        String title = noise(new Random(seed), List.of("\"", ", ", " = ", " ", "\n", "a", "7", "é", "'", "\\n"));
        List<LineProtocol.Line> lines =
                LineProtocol.lines(LINE.formatted(title).repeat(2).getBytes(UTF_8));

        assertThat(lines).hasSize(2).allSatisfy(line -> {
            assertThat(parse(line).fields().node().path("title").asText()).isEqualTo(title);
            assertThat(parse(line).amount("position")).contains(15.0);
            assertThat(parse(line).at()).isEqualTo(1781092800123L);
        });
    }

    @Property(tries = 2000, seed = "20260614")
    void aMangledLineIsReadOrRefusedAndNeverCrashes(@ForAll long seed) {
        Random random = new Random(seed);
        StringBuilder text = new StringBuilder(LINE.formatted("Tide"));
        for (int i = random.nextInt(4); i >= 0; i--) {
            int at = random.nextInt(text.length() + 1);
            text.replace(at, at + random.nextInt(8), noise(random, PIECES));
        }

        for (LineProtocol.Line line : LineProtocol.lines(text.toString().getBytes(UTF_8))) {
            try {
                Sample sample = parse(line);
                assertThat(sample.isEvent() ? Actions.event(sample).at() : sample.at())
                        .isNotNegative();
            } catch (BadInput refused) {
                assertThat(refused.getMessage()).isNotBlank();
            }
        }
    }

    @Test
    void longRepeatsAndBrokenEncodingsAreReadOrRefused() {
        Mangled.areReadOrRefused(
                3000,
                random -> {
                    byte[] body = Mangled.text(random, LINE.formatted("Tide")).getBytes(UTF_8);
                    return random.nextInt(5) == 0 ? Mangled.bytes(random, body) : body;
                },
                body -> LineProtocol.lines(body).forEach(LineProtocolTest::parse));
    }

    @Test
    void aConformingClientsLineIsReadToo() {
        Sample sample = LineProtocol.parse(
                "OAVT_EVENTS,channel=news action=\"Ping\",title=\"a \\\"b\\\"\",position=15i 1781092800",
                Optional.of("s"),
                Instant.EPOCH);

        assertThat(sample.at()).isEqualTo(1781092800000L);
        assertThat(sample.text("title")).contains("a \"b\"");
        assertThat(sample.text("channel")).contains("news");
        assertThat(sample.amount("position")).contains(15.0);
    }
}
