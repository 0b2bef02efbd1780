package dev.usher.media;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.media.PlayerEvent.Type;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class PlaybackPropertiesTest {
    private static final List<Type> MIDWAY = Stream.of(Type.values())
            .filter(type -> !type.ends() && type != Type.SESSION_START)
            .toList();

    private record Arrival(long atMs, PlayerEvent event) {}

    @Property(tries = 150, seed = "20260610")
    void shufflingEventsWithinTheReorderWindowChangesNothing(@ForAll long seed) {
        Random random = new Random(seed);
        List<PlayerEvent> events = viewing(random);

        assertThat(deliver(events.stream()
                        .map(event -> new Arrival(sent(event) + random.nextInt((int) Viewed.WINDOW_MS), event))))
                .isEqualTo(deliver(events.stream().map(event -> new Arrival(sent(event), event))));
    }

    @Property(tries = 150, seed = "20260611")
    void anEventThatIsSentAgainAtAnyLaterTimeCountsOnce(@ForAll long seed) {
        Random random = new Random(seed);
        List<PlayerEvent> events = viewing(random);
        List<Arrival> once =
                events.stream().map(event -> new Arrival(sent(event), event)).toList();
        Stream<Arrival> again = events.stream().map(event -> new Arrival(sent(event) + random.nextInt(60_000), event));

        assertThat(deliver(Stream.concat(once.stream(), again))).isEqualTo(deliver(once.stream()));
    }

    @Property(tries = 300, seed = "20260612")
    void anImpossibleSequenceClosesOnceAndMakesNoNegativeTime(@ForAll long seed) {
        Random random = new Random(seed);
        double[] extremes = {0, 1, 59, 86_399, 86_400, 1e10};
        Viewed viewed = new Viewed(new double[] {-1, 0, 0.001, 60, 86_400, 1e10}[random.nextInt(6)]);
        for (int i = 0; i < 60; i++) {
            Type type = random.nextInt(60) == 0
                    ? Type.values()[random.nextInt(Type.values().length)]
                    : MIDWAY.get(random.nextInt(MIDWAY.size()));
            double second = random.nextInt(10) == 0 ? random.nextDouble(-1e9, 1e10) : random.nextDouble(-50, 500);
            viewed.then(
                            type,
                            second,
                            random.nextBoolean() ? random.nextInt(100) : extremes[random.nextInt(extremes.length)],
                            details(random))
                    .after(random.nextInt(4000));
        }
        JsonNode details = viewed.close().path("sessionDetails");

        assertThat(viewed.reports("media.sessionComplete")).hasSize(1);
        assertThat(viewed.reports("media.adComplete"))
                .hasSize(details.path("adCount").asInt());
        assertThat(viewed.reports("media.chapterComplete"))
                .hasSize(details.path("chapterCount").asInt());
        assertThat(viewed.events().toString()).doesNotContainPattern("(?<!length)\":-\\d");
        assertThat(viewed.events())
                .extracting(event -> Instant.parse(event.path("timestamp").asText()))
                .isSorted();
    }

    private static long sent(PlayerEvent event) {
        return event.at() - Viewed.START;
    }

    /** No two events share a millisecond, since only arrival can order those. */
    private static List<PlayerEvent> viewing(Random random) {
        List<PlayerEvent> events = new ArrayList<>();
        long millis = 0;
        int playhead = 0;
        for (int i = 0; i < 40; i++) {
            millis += 1 + random.nextInt(random.nextBoolean() ? 300 : 6000);
            playhead += random.nextInt(4);
            Type type = i == 39
                    ? random.nextBoolean() ? Type.SESSION_COMPLETE : Type.SESSION_END
                    : random.nextInt(4) == 0 ? Type.PLAY : MIDWAY.get(random.nextInt(MIDWAY.size()));
            events.add(Viewed.event(type, millis / 1000.0, playhead, details(random)));
        }
        return events;
    }

    private static String details(Random random) {
        return "{'name': 'n" + random.nextInt(3) + "', '" + (random.nextBoolean() ? "statesStart" : "statesEnd")
                + "': [{'name': 'mute'}]}";
    }

    private static List<JsonNode> deliver(Stream<Arrival> arrivals) {
        Viewed viewed = new Viewed(60);
        long now = 0;
        for (Arrival arrival :
                arrivals.sorted(Comparator.comparingLong(Arrival::atMs)).toList()) {
            viewed.after(arrival.atMs() - now).then(arrival.event());
            now = arrival.atMs();
        }
        viewed.close();
        return viewed.events();
    }
}
