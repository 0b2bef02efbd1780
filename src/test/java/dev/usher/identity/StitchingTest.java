package dev.usher.identity;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.journal.Entry;
import dev.usher.json.Fields;
import dev.usher.testing.Client;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import dev.usher.xdm.Event;
import dev.usher.xdm.Sha256;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class StitchingTest {
    @ParameterizedTest
    @EnumSource(Store.class)
    void identitiesSeenTogetherBecomeOneProfileWithAllTheirEvents(Store store) {
        try (TestUsher usher = new TestUsher(store)) {
            Site site = new Site(usher);
            site.send("phone", "ECID:1");
            site.send("laptop", "Email:o'brien é@example.com");
            site.send("signIn", "ecid:1", "EMAIL:o'brien é@example.com");
            usher.restart();

            assertThat(site.linkedTo("Ecid:1")).containsExactly("ECID:1", "Email:o'brien é@example.com");
            assertThat(site.events("ECID:1"))
                    .extracting(event -> event.path("eventType").asText())
                    .containsExactly("phone", "laptop", "signIn");
        }
    }

    @ParameterizedTest
    @EnumSource(Store.class)
    void aSharedTvAndItsAnonymousEventsFollowTheLastSignIn(Store store) {
        try (TestUsher usher = new TestUsher(store)) {
            Site site = new Site(usher);
            site.send(
                    site.event("anonymous", "ECID:tv"),
                    site.event("first", "CRMID:a", "ECID:tv"),
                    site.event("second", "CRMID:b", "ECID:tv"));

            assertThat(site.linkedTo("CRMID:a")).containsExactly("CRMID:a");
            assertThat(site.events("CRMID:a"))
                    .extracting(event -> event.path("eventType").asText())
                    .containsExactly("first");
            assertThat(site.events("CRMID:b"))
                    .extracting(event -> event.path("eventType").asText())
                    .containsExactly("anonymous", "second");
        }
    }

    @Test
    void aLateSignInDoesNotTakeTheDeviceBack() {
        try (TestUsher usher = new TestUsher()) {
            Site site = new Site(usher);
            ObjectNode late = site.event("signIn", "CRMID:a", "ECID:tv");
            usher.clock.advance(Duration.ofHours(1));
            site.send("signIn", "CRMID:b", "ECID:tv");
            site.send(late);

            assertThat(site.linkedTo("ECID:tv")).containsExactlyInAnyOrder("CRMID:b", "ECID:tv");
        }
    }

    @Test
    void junkValuesNeverLinkAndTheGraphSaysWhy() {
        try (TestUsher usher = new TestUsher()) {
            Site site = new Site(usher);
            for (String junk : List.of(
                    "null", "Undefined", "anonymous", " ", "00000000-0000-0000-0000-000000000000", Sha256.hex(""))) {
                site.send(site.event("visit", "ECID:1", "IDFA:" + junk), site.event("visit", "ECID:2", "IDFA:" + junk));
            }
            // The collection routes refuse an event with nothing but junk, so this one goes past them.
            Instant now = usher.clock.instant();
            usher.server()
                    .journal()
                    .appendAndWait(List.of(Entry.of(Event.parse(Fields.of(Site.identified("IDFA:null")), now), now)));
            usher.awaitProcessed();

            assertThat(site.linkedTo("ECID:1")).containsExactly("ECID:1");
            assertThat(usher.admin()
                            .get(Site.profilePath("ECID:1") + "/graph")
                            .json()
                            .path("notes"))
                    .hasSize(6);
            assertThat(usher.admin().get("/admin/v1/quarantine").at("/items/0/reason"))
                    .contains("Every identity is a placeholder");
        }
    }

    @Test
    void aFullGraphGivesUpItsOldestCookieBeforeAnOlderDevice() {
        try (TestUsher usher = new TestUsher()) {
            Site site = new Site(usher);
            site.send("visit", "CRMID:a", "IDFA:oldest");
            for (int i = 1; i <= 49; i++) {
                usher.clock.advance(Duration.ofSeconds(1));
                site.send("visit", "CRMID:a", "ECID:" + i);
            }

            assertThat(site.linkedTo("CRMID:a")).hasSize(50).contains("IDFA:oldest", "ECID:2", "ECID:49");
            assertThat(site.linkedTo("ECID:1")).containsExactly("ECID:1");
        }
    }

    @Test
    void aNonPeopleIdentityJoinsNoGraph() {
        try (TestUsher usher = new TestUsher()) {
            Site site = new Site(usher);
            usher.admin()
                    .put("/admin/v1/namespaces/Store", Map.of("idType", "Non_people"))
                    .expect(200);
            site.send(site.event("visit", "ECID:1", "Store:7"), site.event("visit", "ECID:2", "Store:7"));

            assertThat(site.linkedTo("ECID:1")).containsExactly("ECID:1");
        }
    }

    @Test
    void namespacesAndGraphsAnswerOnAdobesRoutes() {
        try (TestUsher usher = new TestUsher()) {
            Client admin = usher.admin();
            String path = "/data/core/idnamespace/identities";
            String id = admin.post(path, Map.of("name", "Loyalty", "code", "Loyalty", "idType", "Cross_device"))
                    .expect(200)
                    .at("/id");
            admin.post(path, Map.of("name", "Again", "code", "LOYALTY", "idType", "Cross_device"))
                    .expect(409);
            assertThat(admin.put(path + "/" + id, Map.of("idType", "Cookie"))
                            .expect(400)
                            .at("/field"))
                    .isEqualTo("idType");
            Site site = new Site(usher);
            site.send(site.event("visit", "loyalty:9", "ECID:1").put("_id", "proof"));

            String xid = admin.get("/data/core/identity/identity?nsid=" + id + "&id=9")
                    .at("/xid");
            assertThat(admin.get("/data/core/identity/cluster/members?xid=" + xid)
                            .json()
                            .at("/clusters/0/members")
                            .findValuesAsText("nsid"))
                    .containsExactly(id, "4");
            assertThat(admin.post(
                                    "/data/core/identity/v2/graph",
                                    Map.of("xids", List.of(xid), "projection_type", "graph"))
                            .at("/graphs/0/edges/0/evidence"))
                    .isEqualTo("proof");
            assertThat(admin.post(
                                    "/data/core/identity/clusters/members",
                                    Site.json("{'compositeXids':[{'nsid':4,'id':'none'}]}"))
                            .at("/unprocessedRecords/0/id"))
                    .isEqualTo("none");
        }
    }
}
