package dev.usher.profile;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.journal.Entry;
import dev.usher.json.Fields;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import dev.usher.xdm.Event;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ProfileTest {
    private static final String POLICIES = "/data/core/ups/config/mergePolicies";
    private static final String ENTITY =
            "/data/core/ups/access/entities?schema.name=_xdm.context.profile&entityIdNS=ecid&entityId=1";

    @ParameterizedTest
    @EnumSource(Store.class)
    void theLatestValueWinsWhateverOrderRecordsArriveIn(Store store) {
        try (TestUsher usher = new TestUsher(store)) {
            Site site = new Site(usher);
            site.record(
                    "{'timestamp':'2026-02-01T00:00:00Z','plan':'premium','person':{'age':30,'city':null}}", "ECID:1");
            site.record(
                    "{'timestamp':'2026-01-01T00:00:00+0100','attributes':{'plan':'free','person':{'name':'Zoë','city':'Oslo'}}}",
                    "ECID:1");

            assertThat(site.profile("ECID:1").path("attributes"))
                    .isEqualTo(Site.json("{'plan':'premium','person':{'age':30,'name':'Zoë'}}"));
        }
    }

    @Test
    void precedenceLeavesOutUnlistedDatasetsButNeverAnOptOut() {
        try (TestUsher usher = new TestUsher()) {
            Site site = new Site(usher);
            site.record("{'datasetId':'crm','plan':'premium','consents':{'share':{'val':'y'}}}", "ECID:1");
            usher.clock.advance(Duration.ofSeconds(1));
            site.record("{'datasetId':'web','plan':'free','theme':'dark','consents':{'share':{'val':'n'}}}", "ECID:1");
            String premium = site.audience("Premium", "plan = \"premium\"");
            assertThat(site.status("ECID:1", premium)).isEmpty();

            usher.admin()
                    .post(
                            POLICIES,
                            Site.json(
                                    "{'name':'CRM','default':true,'attributeMerge':{'type':'dataSetPrecedence','order':['crm']}}"))
                    .expect(200);

            assertThat(site.profile("ECID:1").path("attributes"))
                    .isEqualTo(Site.json("{'plan':'premium','consents':{'share':{'val':'n'}}}"));
            site.awaitStatus("ECID:1", premium, "realized");
            assertThat(usher.admin().get(POLICIES + "/default").at("/default")).isEqualTo("false");
            assertThat(usher.admin()
                            .get(ENTITY + "&mergePolicyId=default&fields=plan")
                            .json()
                            .findValue("entity"))
                    .isEqualTo(Site.json("{'plan':'free'}"));
        }
    }

    @Test
    void aPolicyCanBePatchedAndOneWithoutStitchingSeesOneIdentity() {
        try (TestUsher usher = new TestUsher()) {
            Site site = new Site(usher);
            site.record("{'plan':'premium'}", "CRMID:a", "ECID:1");
            String id = usher.admin()
                    .post(POLICIES, Site.json("{'name':'Alone','attributeMerge':{'type':'timestampOrdered'}}"))
                    .at("/id");
            assertThat(usher.admin()
                            .get(ENTITY + "&mergePolicyId=" + id)
                            .json()
                            .findValue("plan")
                            .asText())
                    .isEqualTo("premium");

            assertThat(usher.admin()
                            .patch(
                                    POLICIES + "/" + id,
                                    List.of(Site.json("{'op':'replace','path':'/identityGraph/type','value':'none'}")))
                            .at("/version"))
                    .isEqualTo("2");

            assertThat(usher.admin().get(ENTITY + "&mergePolicyId=" + id).json().findValue("plan"))
                    .isNull();
            usher.admin().delete(POLICIES + "/default").expect(409);
            usher.admin().delete(POLICIES + "/" + id).expect(200);
        }
    }

    @ParameterizedTest
    @EnumSource(Store.class)
    void viewingTotalsAddUpAcrossDevicesAndARepeatCountsOnceEvenPastTheCap(Store store) {
        try (TestUsher usher = new TestUsher(store, "--events-per-profile", "2")) {
            Site site = new Site(usher);
            ObjectNode first = watched(site, "ECID:1", "Harbour", "drama, crime", 600, true)
                    .put("_id", "first");
            site.send(first, first.deepCopy());
            usher.clock.advance(Duration.ofMinutes(1));
            site.send(watched(site, "ECID:2", "Orbit", "drama", 900, false));
            site.send("signIn", "ECID:1", "ECID:2");
            site.send(first);

            assertThat(site.events("ECID:1"))
                    .extracting(event -> event.path("_id").asText())
                    .hasSize(2)
                    .doesNotContain("first");
            assertThat(site.profile("ECID:1").at("/attributes/viewing"))
                    .isEqualTo(Site.json("""
                    {'timePlayed':1500,'playbacks':2,'completions':1,'lastWatchedAt':'%s','lastContent':'e1','lastShow':'Orbit',
                     'topShows':['Orbit','Harbour'],'topGenres':['drama','crime'],'topChannels':['web']}""", usher.clock.instant()));
        }
    }

    @ParameterizedTest
    @EnumSource(Store.class)
    void eventsPastRetentionGoAndTheirAudiencesLoseTheMember(Store store) {
        try (TestUsher usher = new TestUsher(store, "--event-retention", "30d")) {
            Site site = new Site(usher);
            String ever = site.audience("Ever visited", "xEvent[eventType = \"visit\"]");
            site.send("visit", "ECID:1");
            usher.clock.advance(Duration.ofDays(31));

            site.awaitStatus("ECID:1", ever, "exited");
            assertThat(site.events("ECID:1")).isEmpty();
        }
    }

    @Test
    void eventsArePagedOnAdobesRoute() {
        try (TestUsher usher = new TestUsher()) {
            Site site = new Site(usher);
            Stream.of("a", "b", "c")
                    .forEach(id -> site.send(site.event("visit", "ECID:1").put("_id", id)));
            String path =
                    "/data/core/ups/access/entities?schema.name=_xdm.context.experienceevent&relatedEntityIdNS=ECID&relatedEntityId=1&orderby=-timestamp&limit=2";

            assertThat(usher.admin().get(path).at("/_page/next")).isEqualTo("a");
            assertThat(usher.admin().get(path + "&start=a").json().findValuesAsText("entityId"))
                    .containsExactly("a");
        }
    }

    @Test
    void oneBadRecordRefusesTheWholeCallAndNamesItsField() {
        try (TestUsher usher = new TestUsher()) {
            Map<String, String> mistakes = Map.of(
                    "{'timestamp':'1969-12-31T23:59:59Z'}", "records[1].timestamp is before 1970",
                    "{'timestamp':'2030-01-01T00:00:00Z'}", "records[1].timestamp is more than 5 minutes in the future",
                    "{'consents':{'share':{'val':'no'}}}", "records[1].consents.share.val must be one of y, n",
                    "{'identityMap':{'ECID':[{'id':'null'}]}}", "records[1].identityMap holds only placeholder values");
            mistakes.forEach((mistake, message) -> assertThat(usher.admin()
                            .post(
                                    "/admin/v1/records",
                                    List.of(
                                            Site.identified("ECID:1"),
                                            Site.identified("ECID:2").setAll(Site.json(mistake))))
                            .expect(400)
                            .at("/detail"))
                    .startsWith(message));

            usher.awaitProcessed();
            usher.admin().get(Site.profilePath("ECID:1")).expect(404);
        }
    }

    @ParameterizedTest
    @EnumSource(Store.class)
    void aPoisonEntryIsQuarantinedAndTheRestOfItsBatchGoesOn(Store store) {
        try (TestUsher usher = new TestUsher(store)) {
            Instant now = usher.clock.instant();
            Function<String, Entry> good =
                    id -> Entry.of(Event.parse(Fields.of(Site.identified("Fresh:" + id)), now), now);
            usher.server()
                    .journal()
                    .appendAndWait(
                            List.of(good.apply("1"), new Entry(Entry.Kind.EVENT, "key", now, "{}"), good.apply("2")));
            usher.awaitProcessed();

            Site site = new Site(usher);
            assertThat(site.events("Fresh:1")).hasSize(1);
            assertThat(site.events("Fresh:2")).hasSize(1);
            String id = usher.admin().get("/admin/v1/quarantine").at("/items/0/id");
            usher.admin().post("/admin/v1/quarantine/" + id + "/retry", "").expect(202);
            usher.awaitProcessed();
            assertThat(usher.admin().get("/admin/v1/quarantine").json().findValuesAsText("id"))
                    .hasSize(1)
                    .doesNotContain(id);
        }
    }

    private static ObjectNode watched(
            Site site, String identity, String show, String genre, int seconds, boolean completed) {
        return site.event("media.sessionComplete", identity)
                .setAll(Site.json(
                        "{'mediaReporting':{'sessionDetails':{'name':'e1','show':'%s','genre':'%s','channel':'web','timePlayed':%d,'isCompleted':%s}}}",
                        show, genre, seconds, completed));
    }
}
