package dev.usher.media;

import static dev.usher.testing.Holds.assertHolds;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.testing.Player;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class KpisTest {
    private static final String KPIS = "/admin/v1/media/kpis";

    @ParameterizedTest
    @EnumSource(Store.class)
    void theTenKpisCoverEveryProtocolByTimeContentAndChannel(Store store) {
        try (TestUsher usher = new TestUsher(store, "--media-reorder-window", "0")) {
            Instant start = usher.clock.instant().minusSeconds(600);
            Player troubled = new Player(usher, "1")
                    .start()
                    .send("bufferStart", 1, 0)
                    .send("play", 3, 0)
                    .send("bufferStart", 13, 10)
                    .send("play", 18, 10)
                    .send("bitrateChange", 20, 12);
            troubled.post(error(troubled.body("error", 30, 22))).expect(204);
            troubled.send("sessionEnd", 130, 122);
            Player aborted = new Player(usher, "2").start();
            aborted.post(error(aborted.body("error", 1, 0))).expect(204);
            aborted.send("sessionEnd", 2, 0);
            long at = start.plusSeconds(100).toEpochMilli();
            usher.anyone()
                    .post("/write?db=default&precision=ms", """
                    OAVT_EVENTS action="StreamLoad",playbackId="a",title="Match",channel="sport" %d
                    OAVT_EVENTS action="Start",playbackId="a",timeSinceStreamLoad=1000 %d
                    OAVT_EVENTS action="End",playbackId="a" %d""".formatted(at, at + 1000, at + 101_000))
                    .expect(204);
            new Player(usher, "3").startingAt(start.plusSeconds(590)).start().send("play", 2, 0);
            usher.awaitProcessed();

            JsonNode report = usher.admin()
                    .get(KPIS + "?bucketSeconds=60&from=" + start + "&to=" + start.plusSeconds(600))
                    .expect(200)
                    .json();
            assertHolds(report, """
                    {'runningNow': 1, 'total': {'startTimeMs': 2000, 'playbacks': 3, 'concurrentPlaybacks': 2, 'abortedBeforeStart': 1, 'bufferingTimeMs': 7000,
                     'rebufferings': 1, 'rebufferingTimeMs': 5000, 'qualityChanges': 1, 'endedPlaybacks': 3, 'endedWithoutErrors': 1, 'initialErrors': 1, 'midStreamErrors': 1}}""");
            assertThat(report.path("buckets").findValuesAsText("concurrentPlaybacks"))
                    .containsExactly("1", "2", "2", "1", "0", "0", "0", "0", "0", "1");
            assertThat(report.path("buckets").findValuesAsText("playbacks"))
                    .startsWith("1", "1", "0")
                    .endsWith("1");
            assertHolds(report.at("/topContent/0"), "{'id': 'tide-101', 'title': 'Low Tide', 'playbacks': 2}");
            assertHolds(
                    usher.admin().get(KPIS + "?channel=sport").json(),
                    "{'total': {'playbacks': 1, 'startTimeMs': 1000, 'timePlayedMs': 100000, 'concurrentPlaybacks': 1}}");
            assertHolds(
                    usher.admin().get(KPIS + "?content=tide-101").json(),
                    "{'total': {'playbacks': 2, 'abortedBeforeStart': 1}}");
            assertHolds(
                    usher.admin().get(KPIS + "?content=none").json(), "{'total': {'playbacks': 0}, 'topContent': []}");
        }
    }

    private static ObjectNode error(ObjectNode body) {
        return body.set("params", Site.json("{'media.errorId': 'decode', 'media.errorSource': 'player'}"));
    }

    @Test
    void aRangeThatCannotBeAnsweredIsRefused() {
        try (TestUsher usher = new TestUsher()) {
            usher.anyone().get(KPIS).expect(401);
            usher.admin().get(KPIS + "?to=%2B999999999-01-01T00:00:00Z").expect(400);
            assertThat(usher.admin().get(KPIS + "?bucketSeconds=1").expect(400).at("/field"))
                    .isEqualTo("bucketSeconds");
            assertThat(usher.admin()
                            .get(KPIS + "?from=2030-01-01T00:00:00Z")
                            .expect(400)
                            .at("/field"))
                    .isEqualTo("from");
        }
    }
}
