package dev.usher.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Json;
import dev.usher.mock.MockEndpoints;
import dev.usher.testing.Cases;
import dev.usher.testing.Client;
import dev.usher.testing.Hook;
import dev.usher.testing.Player;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class WholeChainTest {
    private static final String PAGE_RULE =
            "select e from xEvent where e.web.webPageDetails.name = \"poc-test-page\" and e.timestamp occurs <= 24 hours before now";

    @ParameterizedTest
    @EnumSource(Store.class)
    void aViewerWatchesQualifiesAndArrivesAtAnOAuth2Webhook(Store store) {
        try (TestUsher usher = new TestUsher(store);
                MockEndpoints mock = MockEndpoints.start("127.0.0.1", 0, MockEndpoints.Options.quiet(usher.clock))) {
            Site site = new Site(usher);
            String finishers = site.audience("Finishers", """
                    select e from xEvent where e.eventType = "media.sessionComplete"
                      and e.mediaReporting.sessionDetails.isCompleted = true and e.mediaReporting.sessionDetails.timePlayed >= 40""");
            String destination = usher.admin()
                    .post(
                            "/admin/v1/presets/oauth2-webhook",
                            Map.of(
                                    "grant",
                                    "OAUTH2_AUTHORIZATION_CODE",
                                    "accessTokenUrl",
                                    mock.url() + "/oauth/token",
                                    "authorizationUrl",
                                    mock.url() + "/oauth/authorize",
                                    "clientId",
                                    "demo-client-id",
                                    "clientSecret",
                                    "demo-client-secret"))
                    .expect(201)
                    .at("/instanceId");
            Client.Response activation = activate(usher, mock, destination, finishers);
            site.send(
                    site.event("signIn", "ECID:long", "Email_LC_SHA256:stays"),
                    site.event("signIn", "ECID:short", "Email_LC_SHA256:leaves"));
            new Player(usher, "long").watch(45);
            new Player(usher, "short").watch(30);
            Player.awaitClose(usher, "ECID:long");
            Player.awaitClose(usher, "ECID:short");
            assertThat(usher.admin()
                            .get(Site.profilePath("ECID:long") + "/trace")
                            .at("/summary"))
                    .contains("waiting", "authorizationUrl");

            authorize(usher, activation);

            await().until(() -> !mock.received("/api/endpoint").isEmpty());
            assertThat(mock.received("/api/endpoint")).singleElement().satisfies(request -> {
                assertThat(request.status()).isEqualTo(200);
                assertThat(request.json().findValuesAsText("email_lc_sha256")).containsExactly("stays");
                assertThat(request.json().findValuesAsText("status")).containsExactly("realized");
            });
        }
    }

    @Test
    void aRevokedGrantPausesUntilItIsConnectedAgainAndThenTheExitArrives() {
        try (TestUsher usher = new TestUsher();
                MockEndpoints mock = MockEndpoints.start("127.0.0.1", 0, MockEndpoints.Options.quiet(usher.clock))) {
            Site site = new Site(usher);
            Hook hook = new Hook(usher, mock.url() + "/api/endpoint")
                    .auth("""
                    {'authType':'OAUTH2','grant':'OAUTH2_AUTHORIZATION_CODE','accessTokenUrl':'%1$s/oauth/token','authorizationUrl':'%1$s/oauth/authorize',
                     'clientId':'demo-client-id','clientSecret':'demo-client-secret'}""", mock.url())
                    .activate(site.audience("Fans", "fan = true"));
            hook.act("pause");
            hook.awaitView("/status", "paused");
            hook.act("resume");
            hook.awaitView("/status", "awaiting_authorization");
            authorize(usher, usher.admin().get(Hook.ACTIVATIONS + "/" + hook.id()));
            site.record("{'fan':true}", "ECID:1");
            hook.awaitStatuses("delivered");

            mock.revokeGrants();
            site.record("{'fan':false}", "ECID:1");
            hook.awaitView("/needsReconnect", true);
            authorize(usher, usher.admin().get(Hook.ACTIVATIONS + "/" + hook.id()));

            hook.awaitStatuses("delivered", "delivered");
            assertThat(hook.delivery(1).at("/request/body").asText()).contains("exited");
        }
    }

    @Test
    void theWalkthroughsDocumentsWorkUnchangedButForTheirPlaceholders() {
        ObjectNode event = (ObjectNode) Cases.json("walkthrough/event.json");
        try (TestUsher usher = new TestUsher();
                MockEndpoints mock = MockEndpoints.start("127.0.0.1", 0, MockEndpoints.Options.quiet(usher.clock))) {
            String server = usher.admin()
                    .post(Hook.AUTHORING + "/destination-servers", Cases.text("walkthrough/destination-server.json"))
                    .expect(200)
                    .at("/instanceId");
            JsonNode destination =
                    Json.read(Cases.text("walkthrough/destination.json").replace("MOCK", mock.url()));
            ((ObjectNode) destination.at("/destinationDelivery/0")).put("destinationServerId", server);
            String audience = new Site(usher).audience("Test page", PAGE_RULE);
            authorize(
                    usher,
                    activate(
                            usher,
                            mock,
                            usher.admin()
                                    .post(Hook.AUTHORING + "/destinations", destination)
                                    .expect(200)
                                    .at("/instanceId"),
                            audience));

            event.withObject("/event/xdm")
                    .put("timestamp", usher.clock.instant().toString());
            usher.anyone().post("/ee/v2/interact?dataStreamId=default", event).expect(200);

            await().until(() -> !mock.received("/api/endpoint").isEmpty());
            assertThat(mock.received("/api/endpoint")
                            .get(0)
                            .json()
                            .path("profiles")
                            .get(0))
                    .isEqualTo(Site.json(
                            "{'email_lc_sha256':'%s','segments':[{'id':'%s','status':'realized'}]}",
                            event.at("/event/xdm/identityMap/Email_LC_SHA256/0/id")
                                    .asText(),
                            audience));
        }
    }

    private static Client.Response activate(TestUsher usher, MockEndpoints mock, String destination, String audience) {
        Client.Response activation = usher.admin()
                .post(
                        Hook.ACTIVATIONS,
                        Map.of(
                                "name",
                                "CRM",
                                "destinationId",
                                destination,
                                "audienceIds",
                                List.of(audience),
                                "customerData",
                                Map.of("endpointUrl", mock.url() + "/api/endpoint")))
                .expect(201);
        assertThat(activation.at("/status")).isEqualTo("awaiting_authorization");
        return activation;
    }

    /** Follows the provider's redirect, as a browser would. */
    private static void authorize(TestUsher usher, Client.Response activation) {
        assertThat(usher.anyone()
                        .get(usher.anyone()
                                .get(activation.at("/authorizationUrl"))
                                .expect(302)
                                .header("Location"))
                        .status())
                .isLessThan(400);
    }
}
