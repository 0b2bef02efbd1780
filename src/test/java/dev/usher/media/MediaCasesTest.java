package dev.usher.media;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.testing.Cases;
import dev.usher.testing.Client;
import dev.usher.testing.Player;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.assertj.core.data.Offset;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The published timelines, each through its own API. */
class MediaCasesTest {
    private static final String EDGE_VIEWER = "ECID:1001";
    private static final String COLLECTION_VIEWER = "AACUSTOMID:visitor-1";

    @ParameterizedTest
    @CsvSource({"vod-preroll, SQLITE", "vod-preroll, POSTGRESQL", "chapters-adbreak, SQLITE", "downloaded, SQLITE"})
    void aTimelineGivesItsExpectedMetrics(String name, Store store) {
        JsonNode given = Cases.json("media/" + name + ".json");
        try (TestUsher usher = new TestUsher(store)) {
            String viewer = replay(usher, given);
            usher.clock.advance(Duration.ofSeconds(5));
            JsonNode close = Player.awaitClose(usher, viewer).path("mediaReporting");

            JsonNode expected = given.path("expected");
            assertHolds(close.path("sessionDetails"), expected.path("sessionDetails"));
            assertHolds(close.path("qoeDataDetails"), expected.path("qoeDataDetails"));
            assertEachHolds(
                    Player.events(usher, viewer, "media.adComplete"), "advertisingDetails", expected.path("ads"));
            assertEachHolds(
                    Player.events(usher, viewer, "media.chapterComplete"), "chapterDetails", expected.path("chapters"));
            assertThat(new Site(usher)
                            .events(viewer).stream()
                                    .map(event -> event.path("eventType"))
                                    .filter(type -> !type.asText().equals("usher.mediaProgress")))
                    .containsExactlyElementsOf(expected.path("reportingEventTypes"));
        }
    }

    private static String replay(TestUsher usher, JsonNode given) {
        Instant base = usher.clock.instant();
        boolean edge = given.path("api").asText().equals("edge");
        List<ObjectNode> bodies = given.path("events")
                .valueStream()
                .map(event -> {
                    ObjectNode body = (ObjectNode) event.path("body");
                    Instant at = base.plusMillis(event.path("atMs").asLong());
                    if (edge) {
                        body.put("timestamp", at.toString());
                    } else {
                        body.withObjectProperty("playerTime").put("ts", at.toEpochMilli());
                    }
                    return body;
                })
                .toList();
        if (edge) {
            String id = toEdge(usher, bodies.get(0).setAll(Site.identified(EDGE_VIEWER)))
                    .expect(200)
                    .json()
                    .findPath("sessionId")
                    .asText();
            for (ObjectNode xdm : bodies.subList(1, bodies.size())) {
                xdm.withObjectProperty("mediaCollection").put("sessionID", id);
                toEdge(usher, xdm).expect(204);
            }
            return EDGE_VIEWER;
        }
        if (given.path("api").asText().equals("downloaded")) {
            usher.anyone().post("/api/v1/downloaded", bodies).expect(201);
        } else {
            String session = usher.anyone()
                    .post("/api/v1/sessions", bodies.get(0))
                    .expect(201)
                    .header("Location");
            bodies.stream()
                    .skip(1)
                    .forEach(body ->
                            usher.anyone().post(session + "/events", body).expect(204));
        }
        return COLLECTION_VIEWER;
    }

    private static Client.Response toEdge(TestUsher usher, ObjectNode xdm) {
        String route = xdm.path("eventType").asText().substring("media.".length());
        return usher.anyone()
                .post("/ee/va/v1/" + route + "?configId=default", Map.of("events", List.of(Map.of("xdm", xdm))));
    }

    private static void assertEachHolds(List<JsonNode> events, String field, JsonNode expected) {
        assertThat(events).hasSize(expected.size());
        for (int i = 0; i < events.size(); i++) {
            assertHolds(events.get(i).path("mediaReporting").path(field), expected.get(i));
        }
    }

    private static void assertHolds(JsonNode actual, JsonNode expected) {
        expected.properties().forEach(field -> {
            if (field.getKey().equals("averageMinuteAudience")) {
                assertThat(actual.path(field.getKey()).asDouble())
                        .isCloseTo(field.getValue().asDouble(), Offset.offset(0.01));
            } else {
                assertThat(actual.path(field.getKey())).as(field.getKey()).isEqualTo(field.getValue());
            }
        });
    }
}
