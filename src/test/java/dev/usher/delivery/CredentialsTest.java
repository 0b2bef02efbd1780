package dev.usher.delivery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import com.github.tomakehurst.wiremock.client.WireMock;
import com.github.tomakehurst.wiremock.verification.LoggedRequest;
import com.standardwebhooks.Webhook;
import com.standardwebhooks.exceptions.WebhookVerificationException;
import dev.usher.access.Secrets;
import dev.usher.outbound.Redactor;
import dev.usher.testing.Hook;
import dev.usher.testing.Receiver;
import dev.usher.testing.Tables;
import dev.usher.testing.WithAudience;
import java.net.http.HttpHeaders;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class CredentialsTest extends WithAudience {
    private static final String CLIENT =
            "{'authType':'OAUTH2','grant':'OAUTH2_CLIENT_CREDENTIALS','accessTokenUrl':'%s/token','clientId':'client','clientSecret':'secret-of-the-client'}";

    private final AtomicInteger issued = new AtomicInteger();
    private final AtomicInteger oldestValid = new AtomicInteger(1);
    private final AtomicBoolean clientRevoked = new AtomicBoolean();

    /** Issues numbered tokens, and echoes the one it is given. */
    private ResponseDefinitionBuilder partner(LoggedRequest request) {
        if (request.getUrl().equals("/token")) {
            return clientRevoked.get()
                    ? WireMock.jsonResponse("{\"error\":\"invalid_client\"}", 401)
                    : WireMock.okJson("{\"access_token\":\"granted-" + issued.incrementAndGet()
                            + "\",\"token_type\":\"Bearer\",\"expires_in\":3600}");
        }
        String authorization = request.getHeader("Authorization");
        return WireMock.status(Integer.parseInt(authorization.replaceAll("\\D", "")) >= oldestValid.get() ? 200 : 401)
                .withBody("You sent " + authorization);
    }

    @Test
    void twoHundredConcurrentDeliveriesCauseOneTokenRequest() {
        receiver.answer(this::partner);
        Hook hook = hook().auth(CLIENT, receiver.url())
                .body("{{ input.profile | raw }}")
                .with("{'limits':{'concurrency':200}}")
                .destination(
                        "{'aggregation':{'aggregationType':'BEST_EFFORT','bestEffortAggregation':{'maxUsersPerRequest':1}}}")
                .activate(fans);
        joinMany(200);

        hook.awaitView("/counts/deliveries", 200);
        assertThat(issued).hasValue(1);
    }

    @Test
    void a401RenewsOnceAndResendsAndNoSecretIsShownOrStoredInTheClear() {
        receiver.answer(this::partner);
        oldestValid.set(2);
        Hook hook = hook().auth(CLIENT, receiver.url()).activate(fans);
        join("ECID:1");
        hook.awaitStatuses("delivered");

        JsonNode attempts = hook.delivery(0).path("attempts");
        assertThat(attempts)
                .extracting(attempt -> attempt.at("/response/status").asInt() + " after "
                        + attempt.path("tokenCalls").size())
                .containsExactly("401 after 1", "200 after 1");
        assertThat(attempts.at("/1/response/body").asText()).isEqualTo("You sent Bearer " + Redactor.MASK);
        for (String secret : List.of("granted-", "secret-of-the-client")) {
            assertThat(attempts.toString() + hook.view()).doesNotContain(secret);
            assertThat(Tables.holding(usher, secret)).isEmpty();
        }
    }

    @Test
    void aRevokedGrantPausesWithReconnectAndLosesNothing() {
        receiver.answer(this::partner);
        clientRevoked.set(true);
        Hook hook = hook().auth(CLIENT, receiver.url()).activate(fans);
        join("ECID:1");
        hook.awaitView("/status", "paused");
        assertThat(hook.view().path("reason").asText()).contains("reconnect");
        join("ECID:2");

        clientRevoked.set(false);
        hook.edit("{'credentials':{}}");

        hook.awaitView("/counts/profilesDelivered", 2);
    }

    @Test
    void secretCustomerDataReachesTheDestinationAndNowhereElse() {
        usher.environment.put("USHER_CREDENTIAL_KEY", "key-from-the-environment");
        usher.restart();
        receiver.answer(request -> WireMock.ok(request.getBodyAsString()));
        Hook hook = hook().destination(
                        "{'customerDataFields':[{'name':'url'},{'name':'pin','format':'password'},{'name':'key'}]}")
                .with(
                        "{'customerData':{'url':'%s','pin':'pin-of-the-account','key':'${env:USHER_CREDENTIAL_KEY}'}}",
                        receiver.url())
                .body("[\"{{ customerData.pin }}\",\"{{ customerData.key }}\"]")
                .activate(fans);
        usher.admin()
                .patch(
                        Hook.ACTIVATIONS + "/" + hook.id(),
                        Map.of("customerData", hook.view().path("customerData")))
                .expect(200);
        join("ECID:1");
        hook.awaitStatuses("delivered");

        assertThat(receiver.all().get(0).body()).isEqualTo("[\"pin-of-the-account\",\"key-from-the-environment\"]");
        for (String secret : List.of("pin-of-the-account", "key-from-the-environment")) {
            assertThat(hook.delivery(0).toString() + hook.view()).doesNotContain(secret);
            assertThat(Tables.holding(usher, secret)).isEmpty();
        }
    }

    @Test
    void duringARotationEitherSecretVerifiesASignedRequest() throws Exception {
        // The verifier checks the timestamp against the real time.
        usher.clock.advance(Duration.between(usher.clock.instant(), Instant.now()));
        String old = "whsec_" + Secrets.newKey();
        String fresh = "whsec_" + Secrets.newKey();
        Hook hook = hook().with("{'signingSecrets':['%s','%s']}", fresh, old).activate(fans);
        join("ECID:é😀");
        hook.awaitIdle();
        hook.edit("{'signingSecrets':['%s']}", fresh);
        leave("ECID:é😀");
        List<Receiver.Received> requests = receiver.awaitRequests(2);

        verify(old, requests.get(0));
        verify(fresh, requests.get(0));
        verify(fresh, requests.get(1));
        assertThatThrownBy(() -> verify(old, requests.get(1))).isInstanceOf(WebhookVerificationException.class);
        assertThat(hook.view().toString()).doesNotContain(fresh);
    }

    private static void verify(String secret, Receiver.Received received) throws Exception {
        Map<String, List<String>> headers = received.request().getAllHeaderKeys().stream()
                .collect(Collectors.toMap(
                        name -> name, name -> List.of(received.request().getHeader(name))));
        new Webhook(secret).verify(received.body(), HttpHeaders.of(headers, (name, value) -> true));
    }
}
