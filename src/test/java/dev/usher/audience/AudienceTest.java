package dev.usher.audience;

import static dev.usher.testing.Site.DEFINITIONS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.testing.Client;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AudienceTest {
    private static final String VISITED_TODAY =
            "select e from xEvent where e.eventType = \"visit\" and e.timestamp occurs <= 24 hours before now";

    @ParameterizedTest
    @EnumSource(Store.class)
    void timeAloneEndsAMembershipAlsoAcrossARestart(Store store) {
        try (TestUsher usher = new TestUsher(store)) {
            Site site = new Site(usher);
            String recent = site.audience("Recent", VISITED_TODAY);
            site.send("visit", "ECID:1");
            assertThat(site.status("ECID:1", recent)).isEqualTo("realized");

            usher.restartAfter(Duration.ofHours(25));

            site.awaitStatus("ECID:1", recent, "exited");
            assertThat(usher.admin()
                            .get("/admin/v1/audiences/" + recent + "/sizes")
                            .json()
                            .findValuesAsText("size"))
                    .containsExactly("1", "0");
        }
    }

    @Test
    void timeAloneStartsAMembershipForSomethingThatDidNotHappen() {
        try (TestUsher usher = new TestUsher()) {
            Site site = new Site(usher);
            String abandoned = site.audience("Abandoned", """
                    select s from xEvent where s.eventType = "start" and s.timestamp occurs > 1 day before now
                      and not(exists f from xEvent where f.eventType = "finish" and f.timestamp occurs <= 1 day after s.timestamp)""");
            site.send(site.event("start", "ECID:1"), site.event("start", "ECID:2"));
            usher.clock.advance(Duration.ofHours(2));
            site.send("finish", "ECID:2");
            assertThat(site.status("ECID:1", abandoned)).isEmpty();

            usher.clock.advance(Duration.ofHours(23));

            site.awaitStatus("ECID:1", abandoned, "realized");
            assertThat(site.status("ECID:2", abandoned)).isEmpty();
        }
    }

    @Test
    void calendarWindowsUseTheConfiguredZone() {
        try (TestUsher usher = new TestUsher("--time-zone", "Asia/Tokyo")) {
            Site site = new Site(usher);
            String today = site.audience("Today", "xEvent[timestamp occurs today]");
            site.send("visit", "ECID:1");
            usher.clock.advance(Duration.ofHours(3));

            site.awaitStatus("ECID:1", today, "exited");
        }
    }

    @ParameterizedTest
    @EnumSource(Store.class)
    void creatingAndEditingEvaluateExistingProfilesThroughARestart(Store store) {
        try (TestUsher usher = new TestUsher(store)) {
            Site site = new Site(usher);
            site.record(IntStream.range(0, 1000)
                    .mapToObj(i -> Site.identified("ECID:" + i).put("age", i % 100))
                    .toArray(ObjectNode[]::new));
            String id = usher.admin()
                    .post(DEFINITIONS, Site.definition("Adults", "age >= 18"))
                    .at("/id");
            usher.restart();
            site.awaitEvaluated(id);
            assertThat(usher.admin().get(DEFINITIONS + "/" + id).at("/size")).isEqualTo("820");
            assertThat(usher.admin().get(DEFINITIONS + "/" + id).at("/job/evaluated"))
                    .isEqualTo("1000");

            usher.admin()
                    .patch(DEFINITIONS + "/" + id, Site.definition("Adults", "age >= 21"))
                    .expect(200);
            site.awaitEvaluated(id);

            assertThat(usher.admin().get(DEFINITIONS + "/" + id).at("/size")).isEqualTo("790");
            assertThat(site.status("ECID:19", id)).isEqualTo("exited");
            Client.Response page = usher.admin().get("/admin/v1/audiences/" + id + "/members?limit=700");
            assertThat(usher.admin()
                            .get("/admin/v1/audiences/" + id + "/members?limit=700&after=" + page.at("/next"))
                            .json()
                            .path("items"))
                    .hasSize(90);
        }
    }

    @Test
    void inSegmentFollowsAtOnceAndRefusesCycles() {
        try (TestUsher usher = new TestUsher()) {
            Site site = new Site(usher);
            String recent = site.audience("Recent", VISITED_TODAY);
            String lapsed = site.audience("Lapsed", "not(inSegment(\"" + recent + "\"))");
            site.send("visit", "ECID:1");
            assertThat(site.status("ECID:1", lapsed)).isEmpty();
            usher.clock.advance(Duration.ofHours(25));
            site.awaitStatus("ECID:1", lapsed, "realized");

            assertThat(usher.admin()
                            .patch(
                                    DEFINITIONS + "/" + recent,
                                    Site.definition("Recent", "inSegment(\"" + lapsed + "\")"))
                            .expect(400)
                            .at("/detail"))
                    .contains("Recent → Lapsed → Recent");
            assertThat(usher.admin()
                            .delete(DEFINITIONS + "/" + recent)
                            .expect(409)
                            .at("/detail"))
                    .contains("Lapsed");
        }
    }

    @Test
    void aRuleIsWarnedAboutAnUnseenFieldAndAWindowPastRetention() {
        try (TestUsher usher = new TestUsher("--event-retention", "30d")) {
            Site site = new Site(usher);
            site.send(site.event("visit", "ECID:1")
                    .<ObjectNode>setAll(Site.json("{'web':{'webPageDetails':{'name':'home'}}}")));

            JsonNode warnings = usher.admin()
                    .post(
                            DEFINITIONS,
                            Site.definition(
                                    "Typo",
                                    "xEvent[web.webpageDetail.name = \"home\" and timestamp occurs < 90 days before now]"))
                    .json()
                    .path("warnings");

            assertThat(warnings).hasSize(2);
            assertThat(warnings.get(0).asText()).endsWith("Did you mean web.webPageDetails.name?");
            assertThat(warnings.get(1).asText()).contains("looks back 90 days", "30 days");
        }
    }

    @Test
    void badDefinitionsAreRefusedAndNothingIsStored() {
        try (TestUsher usher = new TestUsher()) {
            Client admin = usher.admin();
            assertThat(admin.post(DEFINITIONS, Site.definition("Bad", "age >\n  and"))
                            .expect(400)
                            .at("/detail"))
                    .contains("expression.value", "line 2, column 3");
            assertThat(admin.post(DEFINITIONS, "{\"name\": }").expect(400).at("/detail"))
                    .contains("line 1, column");
            assertThat(admin.post(DEFINITIONS, Map.of("name", "No rule"))
                            .expect(400)
                            .at("/field"))
                    .isEqualTo("expression");
            admin.post(DEFINITIONS, Site.definition("Number", "age + 1")).expect(400);
            admin.post(DEFINITIONS, Site.definition("Unknown", "inSegment(\"none\")"))
                    .expect(400);
            admin.post(DEFINITIONS, "[".repeat(5000)).expect(400);
            admin.post(DEFINITIONS, " ".repeat(2_000_000)).expect(413);
            admin.with("x-sandbox-name", "dev").get(DEFINITIONS).expect(400);
            usher.anyone().get(DEFINITIONS).expect(401);

            assertThat(admin.with("x-sandbox-name", "prod").get(DEFINITIONS).at("/page/totalCount"))
                    .isEqualTo("0");
        }
    }

    @Test
    void aConvertedRuleWorksOnTheAudiencesRoutesAndInAJob() {
        try (TestUsher usher = new TestUsher()) {
            Site site = new Site(usher);
            Client admin = usher.admin();
            site.record("{'plan':'premium'}", "ECID:1");
            JsonNode asTree = admin.post(
                            "/data/core/ups/segment/conversion", Site.definition("Premium", "plan = \"premium\""))
                    .json();
            assertThat(asTree.at("/expression/format").asText()).isEqualTo("pql/json");
            String id =
                    admin.post("/data/core/ups/audiences", asTree).expect(201).at("/audienceId");
            admin.post(DEFINITIONS, asTree).expect(409);

            String job = "/data/core/ups/segment/jobs/"
                    + admin.post("/data/core/ups/segment/jobs", List.of(Map.of("segmentId", id)))
                            .at("/id");
            await().until(() -> admin.get(job).at("/status").equals("SUCCEEDED"));

            assertThat(admin.get(job).at("/metrics/segmentedProfileCounter/" + id))
                    .isEqualTo("1");
            assertThat(admin.post(DEFINITIONS + "/bulk-get", Map.of("ids", List.of(Map.of("id", id))))
                            .expect(207)
                            .at("/results/" + id + "/name"))
                    .isEqualTo("Premium");
            admin.delete("/data/core/ups/audiences/" + id).expect(204);
            assertThat(site.status("ECID:1", id)).isEmpty();
        }
    }

    @Test
    void anEstimateIsExactForFewProfilesAndCloseForMany() {
        try (TestUsher usher = new TestUsher()) {
            Site site = new Site(usher);
            Supplier<JsonNode> estimate = () -> usher.admin()
                    .get("/data/core/ups/estimate/"
                            + usher.admin()
                                    .post(
                                            "/data/core/ups/preview",
                                            Map.of("predicateExpression", "n % 4 = 0", "predicateType", "pql/text"))
                                    .expect(201)
                                    .at("/previewId"))
                    .json();
            Consumer<Integer> addThousand = from -> site.record(IntStream.range(from, from + 1000)
                    .mapToObj(i -> Site.identified("ECID:" + i).put("n", i))
                    .toArray(ObjectNode[]::new));

            addThousand.accept(0);
            assertThat(estimate.get().path("estimatedSize").asInt()).isEqualTo(250);
            IntStream.range(1, 6).forEach(i -> addThousand.accept(i * 1000));

            JsonNode sampled = estimate.get();
            assertThat(sampled.path("standardError").asDouble()).isPositive();
            assertThat(sampled.path("estimatedSize").asInt()).isBetween(1400, 1600);
        }
    }
}
