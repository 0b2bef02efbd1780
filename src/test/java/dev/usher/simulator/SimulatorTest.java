package dev.usher.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.BadInput;
import dev.usher.simulator.ViewingOptions.Api;
import dev.usher.simulator.ViewingOptions.Feature;
import dev.usher.testing.Player;
import dev.usher.testing.Site;
import dev.usher.testing.TestUsher;
import dev.usher.xdm.Ecid;
import dev.usher.xdm.Sha256;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class SimulatorTest {

    @Test
    void oneViewingGivesTheSameMetricsByEveryProtocol() {
        try (TestUsher usher = new TestUsher()) {
            Simulator simulator = new Simulator(usher.server().url(), usher.clock);
            Set<Feature> features = Set.of(Feature.ADS, Feature.BUFFERING, Feature.PAUSE, Feature.ERROR);
            for (Api api : Api.values()) {
                simulator.viewing(
                        Map.of("CRMID", api.name()), new ViewingOptions(api, Title.ON_DEMAND.get(0), 180, features));
            }
            usher.clock.advance(Duration.ofSeconds(5));

            List<JsonNode> first = comparable(usher, Api.MEDIA_COLLECTION);
            assertThat(first.get(first.size() - 1).toString())
                    .contains(
                            "\"timePlayed\":180",
                            "\"totalTimePlayed\":200",
                            "\"pauseTime\":8",
                            "\"bufferTime\":2",
                            "\"errorCount\":1",
                            "\"bitrateAverage\":1800");
            for (Api api : Api.values()) {
                assertThat(comparable(usher, api)).as(api.name()).isEqualTo(first);
            }
        }
    }

    /** Every reporting event, without what names the playback or its protocol. */
    private static List<JsonNode> comparable(TestUsher usher, Api api) {
        Player.awaitClose(usher, "CRMID:" + api);
        return new Site(usher)
                .events("CRMID:" + api).stream()
                        .<JsonNode>map(event -> {
                            ObjectNode reporting = ((ObjectNode) event.path("mediaReporting")).without("openAvt");
                            reporting.withObjectProperty("sessionDetails").remove(List.of("ID", "isDownloaded"));
                            return reporting
                                    .put("type", event.path("eventType").asText())
                                    .put("at", event.path("timestamp").asText());
                        })
                        .toList();
    }

    @Test
    void theCrowdUsesEveryProtocolASharedTvAndALiveChannel() {
        try (TestUsher usher = new TestUsher();
                Viewers viewers = Viewers.start(new Simulator(usher.server().url(), usher.clock), TestUsher.TOKEN, 7)) {
            Site site = new Site(usher);
            await().until(() -> !usher.admin()
                    .get("/admin/v1/media/programs")
                    .json()
                    .path("items")
                    .isEmpty());
            viewers.close();
            await().until(() -> !Player.events(usher, "CRMID:viewer-3", "media.scheduleStart")
                    .isEmpty());

            String email = "Email_LC_SHA256:" + Sha256.hex("viewer-1@example.com");
            assertThat(Player.awaitClose(usher, email)
                            .at("/mediaReporting/sessionDetails/timePlayed")
                            .asInt())
                    .isEqualTo(180);
            assertThat(site.profile(email).path("attributes").toString()).contains("plan", "firstName");
            assertThat(site.events(email).toString())
                    .contains("poc-test-page", "media.adComplete", "media.chapterComplete");
            assertThat(site.linkedTo("ECID:" + Ecid.fromFpid("shared-tv")))
                    .contains("CRMID:viewer-2")
                    .doesNotContain("CRMID:viewer-1");
            usher.clock.advance(Duration.ofSeconds(5));
            assertThat(Player.awaitClose(usher, "CRMID:viewer-5")
                            .path("mediaReporting")
                            .has("openAvt"))
                    .isTrue();
            assertThat(usher.admin()
                            .get("/admin/v1/arrivals?outcome=refused")
                            .json()
                            .path("items"))
                    .isEmpty();
            assertThat(usher.admin().get("/admin/v1/arrivals?limit=1000").json().findValuesAsText("protocol"))
                    .contains("Media Collection", "Media Edge", "OpenAVT", "Edge Network");
        }
    }

    @Test
    void aRefusalComesBackInTheServersWords() {
        try (TestUsher usher = new TestUsher()) {
            assertThatThrownBy(() ->
                            new Simulator(usher.server().url(), usher.clock).pageView(Map.of("Email", "null"), "home"))
                    .isInstanceOf(BadInput.class)
                    .hasMessageContaining("no usable identity");
        }
    }
}
