package dev.usher.collect.batch;

import static dev.usher.testing.Holds.assertHolds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.usher.testing.Client;
import dev.usher.testing.Player;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SchedulesTest {
    private static final String BATCHES = "/data/foundation/import/batches";
    private static final Instant KICK_OFF = Instant.parse("2026-06-09T19:00:00Z");
    private static final String WATCHED_THE_MATCH = """
            select e from xEvent where e.eventType = "media.scheduleStart" and e.mediaReporting.sessionDetails.friendlyName = "Match"
            and e.mediaReporting.sessionDetails.scheduleTimePlayed >= 1200""";

    /** With the trailing comma of Adobe's own example. */
    private static String program(String id, String name, int startMinute, int minutes) {
        return """
                {"_id": "%s", "scheduleDate": "2026-06-09", "mediaProgramDetails": {"name": "%s", "length": %d, "startTimestamp": "%s"},
                 "defaultMetadata": {"show": "Cup"}, "customMetadata": [{"name": "_club.round", "value": "final"}],
                 "scheduleFilter": {"filterPath": "xdm.mediaReporting.sessionDetails.channel", "filterValue": "sport"},}""".formatted(id, name, minutes * 60, KICK_OFF.plusSeconds(startMinute * 60L));
    }

    private static String create(TestUsher usher) {
        return BATCHES + "/"
                + usher.admin()
                        .post(BATCHES, Site.json("{'datasetId': 'guide', 'inputFormat': {'format': 'json'}}"))
                        .expect(201)
                        .at("/id");
    }

    private static Client.Response put(TestUsher usher, String batch, String... programs) {
        return usher.admin().put(batch + "/datasets/guide/files/day.json", "[" + String.join(",", programs) + "]");
    }

    private static String upload(TestUsher usher, String... programs) {
        String batch = create(usher);
        put(usher, batch, programs).expect(200);
        assertThat(usher.admin()
                        .post(batch + "?action=COMPLETE", "")
                        .expect(200)
                        .at("/status"))
                .isEqualTo("success");
        return batch;
    }

    /** From ten minutes before kick-off to thirty after, with a pause of five minutes in the match. */
    private static void watch(TestUsher usher, String ecid, String channel) {
        Player player = new Player(usher, ecid)
                .startingAt(KICK_OFF.minusSeconds(600))
                .with("{'media.channel': '" + channel
                        + "', 'media.length': 86400, 'media.contentType': 'live', 'media.show': 'Channel'}");
        usher.anyone()
                .post(
                        "/api/v1/downloaded",
                        List.of(
                                player.body("sessionStart", 0, 67_800),
                                player.body("play", 0, 67_800),
                                player.body("pauseStart", 900, 68_700),
                                player.body("play", 1200, 69_000),
                                player.body("sessionEnd", 2400, 70_200)))
                .expect(201);
        usher.awaitProcessed();
    }

    private static void awaitPrograms(TestUsher usher, String identity, String... expected) {
        await().untilAsserted(() -> assertThat(Player.events(usher, identity, "media.scheduleStart"))
                .extracting(event -> event.at("/mediaReporting/sessionDetails/friendlyName")
                                .asText() + " " + event.at("/mediaReporting/sessionDetails/scheduleTimePlayed"))
                .containsExactly(expected));
    }

    @ParameterizedTest
    @EnumSource(Store.class)
    void eachOverlappingProgramYieldsAnEventWhicheverCameFirst(Store store) {
        try (TestUsher usher = new TestUsher(store)) {
            Site site = new Site(usher);
            String fans = site.audience("Watched the match", WATCHED_THE_MATCH);
            watch(usher, "before", "sport");
            watch(usher, "elsewhere", "news");
            upload(
                    usher,
                    program("a", "Preview", -30, 30),
                    program("b", "Match", 0, 90),
                    program("c", "Review", 90, 30));
            watch(usher, "after", "sport");

            for (String viewer : List.of("ECID:before", "ECID:after")) {
                awaitPrograms(usher, viewer, "Preview 600", "Match 1500");
                site.awaitStatus(viewer, fans, "realized");
            }
            awaitPrograms(usher, "ECID:elsewhere");
            assertHolds(
                    Player.events(usher, "ECID:after", "media.scheduleStart").get(1),
                    "{'timestamp': '" + KICK_OFF
                            + "', '_club': {'round': 'final'}, 'mediaReporting': {'sessionDetails': {'show': 'Cup', 'length': 5400, 'channel': 'sport'}}}");
        }
    }

    @Test
    void aCorrectedScheduleReplacesItsEventsAndARevertedOneTakesThemBack() {
        try (TestUsher usher = new TestUsher()) {
            Site site = new Site(usher);
            String fans = site.audience("Watched the match", WATCHED_THE_MATCH);
            upload(usher, program("a", "Preview", -30, 30), program("b", "Match", 0, 90));
            watch(usher, "1", "sport");
            site.awaitStatus("ECID:1", fans, "realized");

            String corrected = upload(usher, program("a", "Rain delay", -30, 45), program("new-id", "Match", 15, 90));
            awaitPrograms(usher, "ECID:1", "Rain delay 1200", "Match 900");
            site.awaitStatus("ECID:1", fans, "exited");

            assertThat(usher.admin()
                            .post(corrected + "?action=REVERT", "")
                            .expect(200)
                            .at("/status"))
                    .isEqualTo("inactive");
            awaitPrograms(usher, "ECID:1");
        }
    }

    @Test
    void aLateScheduleReachesMorePlaybacksThanOneStepHolds() {
        try (TestUsher usher = new TestUsher("--media-reorder-window", "0")) {
            Instant now = usher.clock.instant();
            for (int request = 0; request < 2; request++) {
                usher.anyone()
                        .post(
                                "/write?db=default",
                                IntStream.range(request * 300, request * 300 + 300)
                                        .mapToObj(i ->
                                                """
                        OAVT_EVENTS action="Start",playbackId="%d",userId="fan",channel="sport" %d
                        OAVT_EVENTS action="Stop",playbackId="%d" %d
                        """.formatted(i, now.toEpochMilli() - 60_000, i, now.toEpochMilli()))
                                        .collect(Collectors.joining()))
                        .expect(204);
            }
            usher.awaitProcessed();
            upload(usher, program("a", "Marathon", 0, 24 * 60));

            await().until(() ->
                    Player.events(usher, "CRMID:fan", "media.scheduleStart").size() == 600);
        }
    }

    @Test
    void aScheduleAsPeopleTypeAndSaveItStillMatches() {
        try (TestUsher usher = new TestUsher()) {
            watch(usher, "1", "Sport");
            String typed = program("b", "Match", 0, 90)
                    .replace("\"sport\"", "\" SPORT\u00A0\"")
                    .replace("5400", "\"5400\"");
            String batch = create(usher);
            usher.admin()
                    .put(batch + "/datasets/guide/files/day.json", typed.getBytes(StandardCharsets.UTF_16))
                    .expect(200);
            usher.admin().post(batch + "?action=COMPLETE", "").expect(200);

            awaitPrograms(usher, "ECID:1", "Match 1500");
        }
    }

    @Test
    void overlappingProgramsAreRefusedNamingBoth() {
        try (TestUsher usher = new TestUsher()) {
            String batch = create(usher);
            assertThat(put(usher, batch, program("a", "Preview", -30, 31), program("b", "Match", 0, 90))
                            .expect(400)
                            .at("/detail"))
                    .contains("Preview", "Match", "overlap");

            String first = upload(usher, program("b", "Match", 0, 90));
            put(usher, batch, program("c", "Quiz", 80, 30), program("d", "News", 110, 30))
                    .expect(200);
            assertThat(usher.admin()
                            .post(batch + "?action=COMPLETE", "")
                            .expect(400)
                            .at("/detail"))
                    .contains("Match", "Quiz", first.substring(BATCHES.length() + 1));
            assertThat(usher.admin().get("/admin/v1/media/programs").json().findValuesAsText("name"))
                    .containsExactly("Match");
        }
    }

    @Test
    void aBatchRefusesWhatItsStateOrContentDoesNotAllow() {
        try (TestUsher usher = new TestUsher()) {
            usher.anyone().post(BATCHES, "{}").expect(401);
            String batch = create(usher);
            assertThat(usher.admin()
                            .post(batch + "?action=COMPLETE", "")
                            .expect(400)
                            .at("/detail"))
                    .contains("no files");
            assertThat(put(usher, batch, "{\"email\": \"a@example.com\"}")
                            .expect(400)
                            .at("/detail"))
                    .contains("not a schedule");
            assertThat(put(usher, batch, program("a", "Match", 0, 0))
                            .expect(400)
                            .at("/field"))
                    .isEqualTo("[0].mediaProgramDetails.length");
            assertThat(put(usher, batch, "{\n\"a\" 1}").expect(400).at("/detail"))
                    .contains("line 2");
            usher.admin().post(batch + "?action=FINISH", "").expect(400);

            usher.admin().post(batch + "?action=abort", "").expect(200);
            put(usher, batch, program("a", "Match", 0, 90)).expect(409);
            assertThat(usher.admin().get(batch).at("/status")).isEqualTo("aborted");
            usher.admin().get(BATCHES + "/none").expect(404);
        }
    }
}
