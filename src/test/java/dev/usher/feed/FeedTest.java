package dev.usher.feed;

import static dev.usher.testing.Holds.assertHolds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.Json;
import dev.usher.testing.Player;
import dev.usher.testing.Receiver;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.Tables;
import dev.usher.testing.TestUsher;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FeedTest {
    private static final String FEED = "/admin/v1/datastreams/default/feed";
    private static final String PRIVATE = "'_data': {'__adobe': {'analytics': {'contextData': {'debugMode': 'on'}}}}";

    private static void feedTo(TestUsher usher, Receiver receiver) {
        usher.admin()
                .put(FEED, Map.of("url", receiver.url(), "headers", Map.of("X-Team", "team-secret-1")))
                .expect(200);
    }

    private static void visit(TestUsher usher, String id, String customer) {
        usher.anyone()
                .post(
                        "/ee/v2/interact?datastreamId=default",
                        Site.json("{'event': {'xdm': {'_id': '" + id + "', 'identityMap': {'CRMID': [{'id': '"
                                + customer + "'}]}}, " + PRIVATE + "}}"))
                .expect(200);
    }

    private static List<JsonNode> events(Receiver receiver) {
        return receiver.accepted().stream()
                .flatMap(request -> Json.read(request.body()).path("events").valueStream())
                .toList();
    }

    private static List<String> ids(Receiver receiver) {
        return events(receiver).stream()
                .map(event -> event.at("/xdm/_id").asText())
                .toList();
    }

    @ParameterizedTest
    @EnumSource(Store.class)
    void eventsAreForwardedOnceWithContextDataThatNoProfileSees(Store store) {
        try (Receiver receiver = new Receiver();
                TestUsher usher = new TestUsher(store)) {
            feedTo(usher, receiver);
            visit(usher, "v1", "c1");
            visit(usher, "v1", "c1");
            usher.anyone()
                    .post("/ee/va/v1/sessionStart?configId=default", Site.json("""
                    {'events': [{'xdm': {'eventType': 'media.sessionStart', 'identityMap': {'CRMID': [{'id': 'c1'}]}, 'mediaCollection': {'playhead': 0,
                     'sessionDetails': {'name': 'moss', 'length': 9, 'contentType': 'VOD', 'playerName': 'test'},
                     'customMetadata': [{'name': '_tv.club.league', 'value': 'north'}]}},""" + PRIVATE + "}]}"))
                    .expect(200);
            usher.awaitProcessed();
            usher.clock.advance(Duration.ofMinutes(10));

            await().until(() -> events(receiver).toString().contains("media.sessionComplete")
                    && ids(receiver).size() >= 3);
            assertThat(ids(receiver)).hasSize(3).containsOnlyOnce("v1");
            assertThat(events(receiver))
                    .allSatisfy(event -> assertHolds(
                            event,
                            event.path("xdm").has("mediaReporting")
                                    ? "{'contextData': {'club.league': 'north', 'debugMode': 'on'}}"
                                    : "{'contextData': {'debugMode': 'on'}}"));
            assertThat(receiver.all().get(0).request().getHeader("X-Team")).isEqualTo("team-secret-1");
            assertThat(new Site(usher).events("CRMID:c1").toString()).doesNotContain("debugMode");
            String delivery = usher.admin()
                    .get("/admin/v1/deliveries?activationId=feed:default")
                    .at("/items/0/id");
            assertThat(usher.admin()
                                    .get("/admin/v1/deliveries/" + delivery)
                                    .expect(200)
                                    .text()
                            + usher.admin().get(FEED).text())
                    .doesNotContain("team-secret-1");
        }
    }

    @Test
    void aPausedFeedKeepsItsEventsThroughARestartUntilItIsPutAgain() {
        try (Receiver receiver = new Receiver();
                TestUsher usher = new TestUsher()) {
            receiver.answer(410);
            feedTo(usher, receiver);
            visit(usher, "v1", "c1");
            await().until(() -> usher.admin().get(FEED).at("/status").equals("paused"));
            visit(usher, "v2", "c1");
            usher.restart();

            receiver.answer(200);
            feedTo(usher, receiver);
            await().untilAsserted(() -> assertThat(ids(receiver)).containsExactlyInAnyOrder("v1", "v2"));
        }
    }

    @Test
    void anErasedViewerIsInNoPlaybackFeedOrArrival() {
        try (Receiver receiver = new Receiver();
                TestUsher usher = new TestUsher()) {
            receiver.answer(410);
            feedTo(usher, receiver);
            String leaver = "{'visitor.customerIDs': {'CRMID': {'id': 'the-leaver'}}}";
            new Player(usher, "device-of-the-leaver").with(leaver).watch(50);
            Player.awaitClose(usher, "CRMID:the-leaver");
            await().until(() -> usher.admin().get(FEED).at("/status").equals("paused"));
            Player open = new Player(usher, "device-of-the-leaver").start();
            visit(usher, "v1", "stays");
            usher.anyone().post("/api/v1/sessions", "{\"the-leaver\"").expect(400);
            usher.awaitProcessed();
            assertThat(Tables.holding(usher, "the-leaver"))
                    .contains("playback", "playback_identity", "feed_item", "delivery_content");

            usher.admin()
                    .post(
                            "/data/core/privacy/jobs",
                            Site.json(
                                    "{'regulation': 'gdpr', 'users': [{'action': ['delete'], 'userIDs': [{'namespace': 'CRMID', 'value': 'the-leaver'}]}]}"))
                    .expect(202);
            await().until(() -> Tables.holding(usher, "the-leaver").isEmpty());
            assertThat(usher.admin().get("/admin/v1/arrivals").text())
                    .contains("stays")
                    .doesNotContain("the-leaver");
            open.post(open.body("ping", 10, 10)).expect(410);
            receiver.answer(200);
            feedTo(usher, receiver);
            await().untilAsserted(() -> assertThat(ids(receiver)).containsExactly("v1"));
        }
    }

    @Test
    void withoutAFeedPrivateDataIsNotStoredAndBadSettingsMakeNone() {
        try (TestUsher usher = new TestUsher()) {
            assertThat(usher.admin()
                            .put(FEED, Map.of("url", "ftp://127.0.0.1/"))
                            .expect(400)
                            .at("/field"))
                    .isEqualTo("url");
            assertThat(usher.admin()
                            .put(FEED, Map.of("url", "http://127.0.0.1/", "headers", Map.of("X-A", "a\r\nb")))
                            .expect(400)
                            .at("/field"))
                    .isEqualTo("headers.X-A");
            usher.admin()
                    .put("/admin/v1/datastreams/none/feed", Map.of("url", "http://127.0.0.1/"))
                    .expect(404);
            usher.admin().get(FEED).expect(404);

            visit(usher, "v1", "c1");
            usher.awaitProcessed();
            assertThat(Tables.holding(usher, "debugMode")).isEmpty();
        }
    }

    @Test
    void theEventsOfAViewerWhoRefusesSharingAreNotForwardedEvenIfTheyWereWaiting() {
        try (Receiver receiver = new Receiver();
                TestUsher usher = new TestUsher()) {
            Site site = new Site(usher);
            receiver.answer(410);
            feedTo(usher, receiver);
            site.send(site.event("visit", "CRMID:out", "ECID:own").put("_id", "retrying"));
            await().until(() -> usher.admin().get(FEED).at("/status").equals("paused"));
            visit(usher, "queued", "out");
            site.record("{'consents':{'share':{'val':'n'}}}", "CRMID:out", "ECID:tv");
            site.record("{'consents':{'marketing':{'any':{'val':'n'}}}}", "CRMID:no-ads");
            site.send(site.event("visit", "ECID:own").put("_id", "on-their-device"));
            usher.clock.advance(Duration.ofSeconds(1));
            site.send(site.event("visit", "CRMID:no-ads", "ECID:tv").put("_id", "forwarded"));

            receiver.answer(200);
            feedTo(usher, receiver);

            await().until(() -> ids(receiver).contains("forwarded"));
            assertThat(ids(receiver)).containsExactly("forwarded");
            assertThat(events(receiver).get(0).at("/xdm/identityMap"))
                    .isEqualTo(Site.identified("CRMID:no-ads").get("identityMap"));
        }
    }
}
