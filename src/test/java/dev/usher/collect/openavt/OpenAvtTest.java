package dev.usher.collect.openavt;

import static dev.usher.testing.Holds.assertHolds;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.testing.Client;
import dev.usher.testing.Player;
import dev.usher.testing.Site;
import dev.usher.testing.TestUsher;
import java.time.Duration;
import java.time.Instant;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

class OpenAvtTest {
    private static final TestUsher USHER = new TestUsher("--media-reorder-window", "0");

    @AfterAll
    static void stop() {
        USHER.close();
    }

    /** Each row is a second, an action and any more fields. */
    private static String lines(String viewer, Instant start, String... rows) {
        return Stream.of(rows)
                .map(row -> row.split(" ", 3))
                .map(row -> "OAVT_EVENTS action=\"%s\",playbackId=\"p-%s\",userId=\"%s\"%s %d000000\n"
                        .formatted(
                                row[1],
                                viewer,
                                viewer,
                                row.length > 2 ? "," + row[2] : "",
                                start.plusSeconds(Long.parseLong(row[0])).toEpochMilli()))
                .collect(Collectors.joining());
    }

    private static Instant earlier() {
        return USHER.clock.instant().minusSeconds(300);
    }

    private static Client.Response write(String body) {
        return USHER.anyone()
                .with("Content-Type", "application/x-www-form-urlencoded")
                .post("/write?db=default", body);
    }

    @Test
    void unescapedStringsAttributesAndMetricsAreKeptAndAResentBatchCountsOnce() {
        Instant start = earlier();
        String first = "OAVT_EVENTS action=\"TrackerInit\",senderId=\"1\" " + start.toEpochMilli() + "000000\n"
                + lines(
                        "41",
                        start,
                        "0 StreamLoad source=\"https://cdn.example/a.m3u8?token=1\"",
                        "1 Start position=0,duration=100000,title=\"The \"Big\", odd = one\\\",fps=2.997E1",
                        "11 Error position=10000,errorDescription=\"failed:\n  at line 3\nagain\"",
                        "21 AdClick position=20000")
                + "OAVT_METRICS PlayTime=20000 " + start.plusSeconds(21).toEpochMilli() + "000000\n";
        write(first).expect(204);
        write(first + lines("41", start, "31 End position=30000,volume=80") + "OAVT_METRICS PlayTime=10000 "
                        + start.plusSeconds(31).toEpochMilli() + "000000")
                .expect(204);
        write(first).expect(204);

        JsonNode close = Player.awaitClose(USHER, "CRMID:41").path("mediaReporting");
        assertHolds(close, """
                {'sessionDetails': {'name': 'https://cdn.example/a.m3u8', 'length': 100, 'timePlayed': 30, 'isCompleted': true, 'hasProgress25': true},
                 'qoeDataDetails': {'errorCount': 1, 'playerSdkErrors': ['failed:\\n  at line 3\\nagain']},
                 'openAvt': {'attributes': {'volume': 80, 'fps': 29.97}, 'metrics': {'PlayTime': 30000.0}, 'actions': {'AdClick': 1}}}""");
        assertThat(close.at("/sessionDetails/friendlyName").asText()).isEqualTo("The \"Big\", odd = one\\");
        assertThat(Player.events(USHER, "CRMID:41", "media.sessionStart")).hasSize(1);
    }

    @Test
    void flagsMakeUpForEventsThatWereSampledAway() {
        write(lines(
                        "42",
                        earlier(),
                        "0 Ping position=0,inPlaybackBlock=true,inPauseBlock=false",
                        "10 PauseBegin position=10000",
                        "40 Ping position=10000,inPauseBlock=false",
                        "50 Stop position=20000"))
                .expect(204);

        assertHolds(
                Player.awaitClose(USHER, "CRMID:42"),
                "{'mediaReporting': {'sessionDetails': {'timePlayed': 20, 'pauseTime': 30, 'isCompleted': false}}}");
    }

    @Test
    void bufferingInsideASeekIsNoRebuffering() {
        write(lines(
                        "43",
                        earlier(),
                        "0 Start position=0,title=\"sought\"",
                        "10 SeekBegin position=10000",
                        "11 BufferBegin position=90000,inSeekBlock=true",
                        "12 SeekFinish position=90000",
                        "14 BufferFinish position=90000,inSeekBlock=true",
                        "24 End position=100000"))
                .expect(204);

        assertHolds(
                Player.awaitClose(USHER, "CRMID:43"),
                "{'mediaReporting': {'sessionDetails': {'timePlayed': 20}, 'qoeDataDetails': {'bufferTime': 3}}}");
        assertHolds(
                USHER.admin().get("/admin/v1/media/kpis?content=sought").json(),
                "{'total': {'playbacks': 1, 'rebufferings': 0}}");
    }

    @Test
    void aPlayerThatGoesOnAfterATimeoutBeginsAnotherPlayback() {
        Instant start = earlier();
        String before = lines("44", start, "0 Start position=0", "30 PauseBegin position=30000");
        write(before).expect(204);
        USHER.clock.advance(Duration.ofMinutes(20));
        Player.awaitClose(USHER, "CRMID:44");
        write(before + lines("44", start, "1200 PauseFinish position=30000,inPlaybackBlock=true"))
                .expect(204);
        write(lines("44", start, "1245 End position=75000")).expect(204);
        USHER.awaitProcessed();

        assertThat(Player.events(USHER, "CRMID:44", "media.sessionComplete"))
                .extracting(close ->
                        close.at("/mediaReporting/sessionDetails/timePlayed").asInt())
                .containsExactly(30, 45);
    }

    @Test
    void theJsonFormUsesTheDatastreamsIdentityAttribute() {
        USHER.admin()
                .post(
                        "/admin/v1/datastreams",
                        Site.json("{'id': 'tv', 'name': 'TV', 'openAvtIdentities': {'member': 'Loyalty'}}"))
                .expect(201);
        long at = earlier().toEpochMilli();
        USHER.anyone()
                .post("/openavt/v1/events?datastreamId=tv", Site.json("""
                {'events': [{'action': 'Start', 'timestamp': %d, 'attributes': {'playbackId': 'j', 'member': 45, 'position': 0}},
                            {'action': 'End', 'timestamp': '%s', 'playbackId': 'j', 'position': 12000}],
                 'metrics': [{'name': 'StartTime', 'value': 850, 'timestamp': %d}]}""", at, Instant.ofEpochMilli(at + 12_000), at))
                .expect(204);

        assertHolds(
                Player.awaitClose(USHER, "Loyalty:45"),
                "{'mediaReporting': {'sessionDetails': {'timePlayed': 12}, 'openAvt': {'metrics': {'StartTime': 850.0}}}}");
    }

    @Test
    void aBadLineIsNamedAndTheGoodOnesAreKept() {
        Client.Response reply = write(
                        lines("46", earlier(), "0 Start position=0", "5 Ping position=\"far\"", "9 End position=9000"))
                .expect(400);

        assertThat(reply.at("/error"))
                .isEqualTo("partial write: unable to parse line 2: position must be a number dropped=1");
        assertHolds(Player.awaitClose(USHER, "CRMID:46"), "{'mediaReporting': {'sessionDetails': {'timePlayed': 9}}}");
    }

    @Test
    void otherBadInputIsInInfluxDbsShape() {
        write("").expect(204);
        assertThat(write("nonsense").expect(400).at("/error")).startsWith("unable to parse line 1");
        assertThat(write("OAVT_EVENTS action=\"Start\" 1").expect(400).at("/error"))
                .contains("playbackId is required");
        assertThat(USHER.anyone().post("/write?db=none", "").expect(404).at("/error"))
                .startsWith("database not found");
        assertThat(USHER.anyone().post("/write", "").expect(400).at("/error")).startsWith("db is a required");
        assertThat(write("[{\"timestamp\": 5}]").expect(400).at("/error")).isEqualTo("events[0].action is required");
    }
}
