package dev.usher.oauth;

import static dev.usher.destination.Authoring.json;
import static org.assertj.core.api.Assertions.assertThat;

import dev.usher.destination.EnvSecrets;
import dev.usher.json.Json;
import dev.usher.outbound.AddressGuard;
import dev.usher.outbound.Outbound;
import dev.usher.outbound.Sender;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TokensTest extends AccountFixture {
    private static final String BY_CLIENT = oauth2("OAUTH2_CLIENT_CREDENTIALS", "'scope': ['read', 'write']");

    private void answerTokenCalls(int status, String body) {
        cleanUps.add(mock.stub(Json.write(json("{'request': {'urlPath': '/oauth/token'}, 'response': {'status': "
                + status + ", 'headers': {'X-Tenant': 'acme'}, 'jsonBody': " + body + "}}"))));
    }

    @Test
    void twoHundredCallersShareOneTokenRequestAndOneRenewal() {
        open(BY_CLIENT, "{}");
        List<Authorized> first = Future.all(IntStream.range(0, 200)
                        .parallel()
                        .mapToObj(i -> accounts().authorize(id, request))
                        .toList())
                .await()
                .list();

        assertThat(tokenForms())
                .singleElement()
                .asString()
                .contains("grant_type=client_credentials", "scope=read+write");
        assertThat(first.stream().flatMap(one -> one.tokenCalls().stream())).hasSize(1);

        mock.revokeAccessTokens();
        assertThat(statusFor(first.get(0))).isEqualTo(401);
        List<Authorized> second = Future.all(first.parallelStream()
                        .map(rejected -> accounts().renew(id, request, rejected).map(Optional::orElseThrow))
                        .toList())
                .await()
                .list();

        assertThat(renew(first.get(0)).accessToken()).isEqualTo(second.get(199).accessToken());
        assertThat(tokenForms()).hasSize(2);
        assertThat(statusFor(second.get(0))).isEqualTo(200);
    }

    @Test
    void aTokenIsRenewedShortlyBeforeItExpiresAndServesOnIfThatFails() {
        open(BY_CLIENT, "{}");
        String first = authorize().accessToken();
        usher.clock.advance(Duration.ofMinutes(58));
        assertThat(authorize().accessToken()).isEqualTo(first);
        usher.clock.advance(Duration.ofSeconds(90));
        String second = authorize().accessToken();
        assertThat(second).isNotEqualTo(first);

        answerTokenCalls(503, "{}");
        usher.clock.advance(Duration.ofSeconds(3570));
        assertThat(authorize().accessToken()).isEqualTo(second);
        usher.clock.advance(Duration.ofSeconds(30));
        assertThat(failureOf(accounts().authorize(id, request)).permanent()).isFalse();
    }

    @Test
    void thePasswordGrantRefreshesAndSignsInAgainWhenRevoked() {
        open(
                oauth2("OAUTH2_PASSWORD", "'options': {'useBasicAuth': true}"),
                "{'username': 'demo-user', 'password': 'demo-password'}");
        Authorized refreshed = renew(authorize());
        mock.revokeGrants();
        Authorized again = renew(refreshed);

        assertThat(statusFor(again)).isEqualTo(200);
        assertThat(tokenForms())
                .noneMatch(form -> form.contains("client_secret"))
                .map(form -> form.replaceAll(".*grant_type=(\\w+).*", "$1"))
                .containsExactly("password", "refresh_token", "refresh_token", "password");
        String stored = Json.write(again.tokenCalls());
        assertThat(Json.readList(stored, TokenCall.class)).hasSize(2).isEqualTo(again.tokenCalls());
        assertThat(stored).contains("Basic ********").doesNotContain("demo-password", "mock-access", "mock-refresh");
    }

    @Test
    void aRefusedClientIsPermanentAndItsSecretStaysMasked() {
        open(BY_CLIENT, "{'clientSecret': 'wrong secret'}");
        assertThat(failureOf(accounts().authorize(id, request)).permanent()).isTrue();

        answerTokenCalls(400, "{'error': 'invalid_client', 'error_description': 'wrong secret is not it'}");
        AuthFailure failure = failureOf(accounts().authorize(id, request));

        assertThat(failure.getMessage()).contains("400 (invalid_client: ******** is not it)", "reconnect");
        assertThat(Json.write(failure.tokenCalls()))
                .contains("client_secret=********")
                .doesNotContain("wrong");
    }

    @Test
    void responsePathsFindATokenInAnUnusualPlace() {
        answerTokenCalls(200, "{'data': {'jwt': 'nested-jwt', 'ttl': '100'}}");
        open(BY_CLIENT, "{}");
        AuthFailure failure = failureOf(accounts().authorize(id, request));
        assertThat(failure.getMessage()).contains("accessTokenResponsePath");
        assertThat(Json.write(failure.tokenCalls())).contains("jwt").doesNotContain("nested-jwt");

        open(
                oauth2(
                        "OAUTH2_CLIENT_CREDENTIALS",
                        "'accessTokenResponsePath': 'data.jwt', 'expiresInResponsePath': 'data.ttl'"),
                "{}");
        assertThat(authorize().accessToken()).isEqualTo("nested-jwt");
        usher.clock.advance(Duration.ofSeconds(85));
        assertThat(authorize().tokenCalls()).hasSize(1);
    }

    @Test
    void aCustomTokenRequestIsRenderedReadAndValidated() {
        answerTokenCalls(200, "{'ok': true, 'session': 's-1', 'next': 'n-1'}");
        open("""
                {'authType': 'OAUTH2',
                 'authenticationDataFields': [
                   {'name': 'pin', 'isRequired': true, 'format': 'password', 'source': 'CUSTOMER'},
                   {'name': 'expiresIn', 'value': 600},
                   {'name': 'cursor', 'authenticationResponsePath': 'next'}],
                 'accessTokenRequest': {
                   'urlBasedDestination': {'url': {'value': 'MOCK/oauth/token?r={{ customerData.region }}'}},
                   'httpTemplate': {'contentType': 'application/x-www-form-urlencoded',
                                    'requestBody': {'value': 'pin={{ authData.pin }}&c={{ authData.cursor }}'}},
                   'responseFields': [{'name': 'accessToken', 'templatingStrategy': 'PEBBLE_V1',
                                       'value': '{{ response.headers[\\'x-tenant\\'][0] }}.{{ response.body.session }}'}],
                   'validations': [{'name': 'is ok', 'actualValue': {'value': '{{ response.body.ok }}'},
                                    'expectedValue': {'templatingStrategy': 'NONE', 'value': 'true'}}]}}""", "{'pin': '12&34'}");

        Authorized first = authorize();
        answerTokenCalls(200, "{'ok': false, 'session': 's-2'}");
        usher.clock.advance(Duration.ofSeconds(600));

        assertThat(first.accessToken()).isEqualTo("acme.s-1");
        assertThat(first.tokenCalls().get(0).request().body()).isEqualTo("pin=********&c=");
        assertThat(failureOf(accounts().authorize(id, request))).hasMessageContaining("validation \"is ok\"");
        assertThat(tokenForms()).containsExactly("pin=12%2634&c=", "pin=12%2634&c=n-1");
        assertThat(mock.received().get(0).url()).endsWith("?r=eu");
    }

    @Test
    void theGuardCoversTokenCalls() {
        open(BY_CLIENT, "{}");
        Vertx vertx = Vertx.vertx();
        cleanUps.add(() -> vertx.close().await());
        Sender guarded = new Outbound(vertx, new AddressGuard(List.of())).newSender(1);
        Login login = new Login(
                new Settings(destination.id(), Map.of(), Json.object()), destination, new EnvSecrets(Map.of()));

        AuthFailure failure = failureOf(new TokenFetch(guarded, usher.clock, "prod", login, null).renew());

        assertThat(failure.blocked()).isTrue();
        assertThat(failure).hasMessageContaining("--allow-network");
        assertThat(mock.received()).isEmpty();
    }
}
