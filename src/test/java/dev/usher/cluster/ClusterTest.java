package dev.usher.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.usher.db.Database;
import dev.usher.db.Overtaken;
import dev.usher.journal.Entry;
import dev.usher.journal.TableLog;
import dev.usher.json.Fields;
import dev.usher.mock.MockEndpoints;
import dev.usher.mock.Received;
import dev.usher.oauth.Authorized;
import dev.usher.outbound.Request;
import dev.usher.testing.Hook;
import dev.usher.testing.Player;
import dev.usher.testing.Receiver;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import dev.usher.xdm.Event;
import io.vertx.core.Future;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ClusterTest {
    /** Stands for a load balancer, and is never called. */
    private static final String PUBLIC_URL = "http://127.0.0.1:1";

    private final TestUsher one = new TestUsher(Store.POSTGRESQL, "--public-url", PUBLIC_URL);
    private final Receiver receiver = new Receiver();
    private final List<TestUsher> peers = new ArrayList<>();

    private TestUsher peer(String... options) {
        peers.add(one.peer(options));
        return peers.get(peers.size() - 1);
    }

    @AfterEach
    void stop() {
        peers.forEach(TestUsher::close);
        one.close();
        receiver.close();
    }

    @Test
    void aChangeOnOneNodeHoldsOnTheOtherAtOnce() {
        TestUsher two = peer();
        String fans = new Site(one).audience("Fans", "fan = true");
        two.admin()
                .post(Site.DEFINITIONS, Site.definition("Fans", "fan = false"))
                .expect(409);
        one.admin().put("/admin/v1/namespaces/Login", Map.of("unique", true)).expect(200);
        assertThat(two.admin().get("/admin/v1/namespaces/login").at("/unique")).isEqualTo("true");
        AtomicInteger turn = new AtomicInteger();
        Hook hook = new Hook(
                        () -> List.of(one, two).get(turn.incrementAndGet() % 2).admin(), receiver.url())
                .activate(fans);

        hook.act("pause");
        new Site(two).record("{'fan':true}", "ECID:1");
        assertThat(List.of(hook.view(), hook.view()))
                .allMatch(view -> view.at("/counts/backlog").asInt() == 1);
        hook.act("resume");

        receiver.awaitWords("ecid:1 " + fans + " realized");
        String preview = one.admin()
                .post("/data/core/ups/preview", Map.of("predicateExpression", "fan = true"))
                .at("/previewId");
        assertThat(two.admin().get("/data/core/ups/estimate/" + preview).at("/estimatedSize"))
                .isEqualTo("1");
    }

    @Test
    void aNewDatastreamTakesEventsOnAnotherNodeStraightAway() {
        TestUsher two = peer();
        for (int i = 0; i < 5; i++) {
            one.admin()
                    .post("/admin/v1/datastreams", Map.of("id", "site" + i, "name", "Site"))
                    .expect(201);
            two.anyone()
                    .post(
                            "/ee/v2/interact?datastreamId=site" + i,
                            Map.of("event", Map.of("xdm", Site.identified("ECID:1"))))
                    .expect(200);
        }
    }

    @Test
    void twoNodesStitchingTheSameIdentitiesAgree() {
        List<Site> sites = List.of(new Site(one), new Site(peer()));
        IntStream.range(0, 40).parallel().forEach(i -> sites.get(i % 2).send("visit", "ECID:" + i, "ECID:" + (i + 1)));

        assertThat(sites.get(0).linkedTo("ECID:0"))
                .hasSize(41)
                .containsExactlyInAnyOrderElementsOf(sites.get(1).linkedTo("ECID:40"));
        assertThat(sites.get(1).events("ECID:7")).hasSize(40);
    }

    @Test
    void aRowThatCommitsLateIsNotSkipped() {
        Site site = new Site(one);
        Instant now = one.clock.instant();
        one.server().database().writeAlongside(tx -> {
            TableLog.insert(tx, List.of(Entry.of(Event.parse(Fields.of(Site.identified("ECID:slow")), now), now)));
            site.send("visit", "ECID:quick");
            return true;
        });

        one.awaitProcessed();
        assertThat(site.events("ECID:slow")).hasSize(1);
    }

    @Test
    void aPlaybackMayUseAnyNodeForEachEventAndIsClosedOnAll() {
        TestUsher two = peer();
        Player player = new Player(one, "viewer").start();
        List.of(player.body("play", 0, 0), player.body("ping", 10, 10), player.body("sessionComplete", 20, 20))
                .forEach(body -> two.anyone().post(player.eventsPath(), body).expect(204));

        one.clock.advance(Duration.ofSeconds(5));

        assertThat(Player.awaitClose(one, "ECID:viewer").findValue("timePlayed").asInt())
                .isEqualTo(20);
        for (TestUsher node : List.of(one, two)) {
            await().until(() -> node.anyone()
                            .post(player.eventsPath(), player.body("ping", 30, 30))
                            .status()
                    == 410);
        }
    }

    @Test
    void lanesAreSharedOutAndTakenOverWhenANodeLeaves() {
        TestUsher two = peer();
        Site site = new Site(one);
        String fans = site.audience("Fans", "fan = true");
        IntStream.range(0, 4).forEach(i -> new Hook(one, receiver).activate(fans));
        Supplier<List<Long>> lanesByNode = () -> one.server()
                .database()
                .read(tx ->
                        tx.list("SELECT count(*) AS lanes FROM lease GROUP BY node_id", row -> row.number("lanes")));
        await().until(() -> lanesByNode.get().equals(List.of(2L, 2L)));

        peers.remove(two);
        two.close();
        site.record("{'fan':true}", "ECID:1");

        assertThat(receiver.awaitRequests(4)).hasSize(4);
        assertThat(lanesByNode.get()).containsExactly(4L);
    }

    @Test
    void rolesKeepTheWorkApart() {
        String fans = new Site(one).audience("Fans", "xEvent[eventType = \"cheer\"]");
        new Hook(one, receiver).activate(fans);
        TestUsher collector = peer("--roles", "collector");
        one.server().close();
        collector
                .anyone()
                .post(
                        "/ee/v2/interact?datastreamId=default",
                        Map.of("event", Map.of("xdm", new Site(collector).event("cheer", "ECID:1"))))
                .expect(200);
        assertThat(collector.server().journal().unprocessed()).isEqualTo(1);

        TestUsher processor = peer("--roles", "processor");
        processor.awaitProcessed();
        processor.anyone().post("/ee/v2/interact?datastreamId=default", "{}").expect(404);
        assertThat(receiver.all()).isEmpty();

        peer("--roles", "sender");
        receiver.awaitWords("ecid:1 " + fans + " realized");
    }

    @Test
    void nodesThatNeedATokenAtOnceRefreshItOnce() {
        TestUsher two = peer();
        try (MockEndpoints mock = MockEndpoints.start("127.0.0.1", 0, MockEndpoints.Options.quiet(one.clock))) {
            Hook hook = new Hook(one, mock.url() + "/api/endpoint")
                    .auth("""
                    {'authType':'OAUTH2','grant':'OAUTH2_AUTHORIZATION_CODE','accessTokenUrl':'%1$s/oauth/token','authorizationUrl':'%1$s/oauth/authorize',
                     'clientId':'demo-client-id','clientSecret':'demo-client-secret'}""", mock.url())
                    .activate(new Site(one).audience("Fans", "fan = true"));
            String callback = one.anyone()
                    .get(hook.view().path("authorizationUrl").asText())
                    .header("Location");
            two.anyone().get(callback.replace(PUBLIC_URL, two.server().url()));
            hook.awaitView("/status", "active");
            one.clock.advance(Duration.ofHours(2));

            Request request = new Request("POST", mock.url(), List.of(), "");
            List<Future<Authorized>> asked = Stream.of(one, two, one, two)
                    .map(node -> node.server().accounts().authorize(hook.id(), request))
                    .toList();

            assertThat(asked.stream()
                            .map(future -> future.await().accessToken())
                            .distinct())
                    .hasSize(1);
            assertThat(mock.received("/oauth/token"))
                    .extracting(Received::status)
                    .containsExactly(200, 200);
        }
    }

    @Test
    void aFormerHolderOfALeaseCannotCommit() {
        Database database = one.server().database();
        Lease former = StoredLease.acquire(database, "work", "frozen", Duration.ofMinutes(1))
                .orElseThrow();
        assertThat(StoredLease.acquire(database, "work", "other", Duration.ofMinutes(1)))
                .isEmpty();
        database.run(tx -> tx.update("UPDATE lease SET expires_at = 0"));

        Lease current = StoredLease.acquire(database, "work", "other", Duration.ofMinutes(1))
                .orElseThrow();

        assertThatThrownBy(() -> database.run(former::check)).isInstanceOf(Overtaken.class);
        assertThat(former.renew(Duration.ofMinutes(1), "")).isFalse();
        assertThat(former.left()).isZero();
        database.run(current::check);
    }

    @Test
    void aNodeThatFreezesInItsTurnIsCutOffAndItsWorkRolledBack() {
        Site site = new Site(one);
        try (Database frozen = Database.postgresql(one.option("--database"), "frozen")) {
            frozen.run(tx -> tx.update("INSERT INTO node (id, roles, seen_at) VALUES ('frozen', '', "
                    + PostgresCluster.NOW + " - 60000)"));

            assertThatThrownBy(() -> frozen.run(tx -> {
                        tx.update("UPDATE profile_counter SET last_id = 1000");
                        site.send("visit", "ECID:1");
                    }))
                    .matches(frozen::isOutage);
        }

        assertThat(one.admin().get(Site.profilePath("ECID:1") + "/graph").at("/profileId"))
                .isEqualTo("1");
    }
}
