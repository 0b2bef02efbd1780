package dev.usher.media;

import static dev.usher.testing.Holds.assertHolds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.usher.journal.Entry;
import dev.usher.json.Json;
import dev.usher.testing.Player;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class PlaybackLifeTest {
    private static final Duration WINDOW = Duration.ofSeconds(5);

    @ParameterizedTest
    @EnumSource(Store.class)
    void anOpenPlaybackSurvivesARestartWithItsHeldEvents(Store store) {
        try (TestUsher usher = new TestUsher(store)) {
            Player player = new Player(usher, "1").start().send("play", 0, 0).send("pauseStart", 20, 20);
            usher.restartAfter(Duration.ofMinutes(2));
            player.send("play", 30, 20).send("sessionComplete", 55, 45);
            usher.clock.advance(WINDOW);

            assertHolds(
                    Player.awaitClose(usher, "ECID:1"),
                    "{'mediaReporting': {'sessionDetails': {'timePlayed': 45, 'pauseTime': 10, 'isCompleted': true}}}");
            usher.restart();
            player.post(player.body("ping", 60, 45)).expect(410);
            player.send("sessionEnd", 61, 45);
        }
    }

    @Test
    void tenMinutesOfSilenceCloseAPlayback() {
        try (TestUsher usher = new TestUsher()) {
            new Player(usher, "1").start().send("play", 0, 0).send("ping", 10, 10);
            usher.clock.advance(Duration.ofSeconds(1));
            Player later = new Player(usher, "2").start();
            usher.clock.advance(Duration.ofSeconds(599));

            assertHolds(
                    Player.awaitClose(usher, "ECID:1"),
                    "{'mediaReporting': {'sessionDetails': {'timePlayed': 10, 'isCompleted': false, 'secondsSinceLastCall': 600}}}");
            assertThat(Player.events(usher, "ECID:2", "media.sessionComplete")).isEmpty();
            later.send("ping", 599, 0);
        }
    }

    @Test
    void thirtyMinutesAtOnePlayheadCloseAPlaybackThatStillPings() {
        try (TestUsher usher = new TestUsher()) {
            Player player = new Player(usher, "1").start().send("play", 0, 0).send("pauseStart", 10, 10);
            for (int minutes = 5; minutes < 30; minutes += 5) {
                usher.clock.advance(Duration.ofMinutes(5));
                player.send("ping", 10 + minutes * 60, 10);
            }
            usher.clock.advance(Duration.ofMinutes(5));

            assertHolds(
                    Player.awaitClose(usher, "ECID:1"),
                    "{'mediaReporting': {'sessionDetails': {'timePlayed': 10, 'pauseTime': 1500}}}");
        }
    }

    @Test
    void aBacklogDoesNotTimeOutAPlaybackWhosePingsAreInIt() {
        try (TestUsher usher = new TestUsher()) {
            Instant start = usher.clock.instant();
            Opening opening = new Opening(
                    "default", Opening.Mode.ONLINE, Site.identified("ECID:1"), Details.of(Json.object()), null);
            List<Entry> backlog = new ArrayList<>(List.of(
                    entry(opening, PlayerEvent.Type.SESSION_START, start, 0),
                    entry(null, PlayerEvent.Type.PLAY, start, 0)));
            IntStream.rangeClosed(1, 1500)
                    .forEach(second -> backlog.add(entry(null, PlayerEvent.Type.PING, start, second)));
            // A failing entry has the batches halved and rolled back around the pings.
            backlog.add(700, new Entry(Entry.Kind.EVENT, "key", start.plusSeconds(698), "{}"));
            usher.clock.advance(Duration.ofHours(3));
            usher.server().journal().appendAndWait(backlog);

            assertHolds(
                    Player.awaitClose(usher, "ECID:1"), "{'mediaReporting': {'sessionDetails': {'timePlayed': 1500}}}");
        }
    }

    private static Entry entry(Opening opening, PlayerEvent.Type type, Instant start, int second) {
        Instant at = start.plusSeconds(second);
        return new PlayerMessage(
                        opening, List.of(new PlayerEvent(type, at.toEpochMilli(), (double) second, null, null, null)))
                .entry("playback", at);
    }

    @ParameterizedTest
    @ValueSource(ints = {-5, 5})
    void aPlayerWhoseClockIsHoursOffIsPlacedAtItsArrival(int hours) {
        try (TestUsher usher = new TestUsher()) {
            Instant arrival = usher.clock.instant();
            Player player = new Player(usher, "1")
                    .startingAt(arrival.plus(Duration.ofHours(hours)))
                    .start()
                    .send("play", 0, 0);
            usher.clock.advance(Duration.ofSeconds(50));
            player.send("sessionComplete", 50, 50);
            usher.clock.advance(WINDOW);

            assertHolds(
                    Player.awaitClose(usher, "ECID:1"),
                    "{'timestamp': '" + arrival.plusSeconds(50)
                            + "', 'mediaReporting': {'sessionDetails': {'timePlayed': 50}}}");
        }
    }

    @Test
    void aRuleFiresOnAMarkerWhileTheViewerIsStillWatching() {
        try (TestUsher usher = new TestUsher()) {
            Site site = new Site(usher);
            String halfway = site.audience(
                    "Halfway",
                    "select e from xEvent where e.eventType = \"usher.mediaProgress\" and e.mediaReporting.progressMarker = 50");
            Player player = new Player(usher, "1").start().send("play", 0, 0);
            usher.clock.advance(WINDOW);
            player.send("ping", 55, 55);
            usher.clock.advance(WINDOW);
            usher.awaitProcessed();

            site.awaitStatus("ECID:1", halfway, "realized");
            player.send("ping", 65, 65);
        }
    }

    @ParameterizedTest
    @EnumSource(Store.class)
    void closedPlaybacksGoWithEventRetention(Store store) {
        try (TestUsher usher = new TestUsher(store, "--event-retention", "2d")) {
            new Player(usher, "1").watch(50);
            Player.awaitClose(usher, "ECID:1");
            assertThat(rows(usher)).isEqualTo(2);

            usher.clock.advance(Duration.ofDays(3));
            await().until(() -> rows(usher) == 0);
        }
    }

    private static long rows(TestUsher usher) {
        return usher.server()
                .database()
                .read(tx -> Stream.of("playback", "open_playback", "playback_identity")
                        .mapToLong(table -> tx.number("SELECT count(*) FROM " + table))
                        .sum());
    }
}
