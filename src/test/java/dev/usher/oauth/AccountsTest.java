package dev.usher.oauth;

import static dev.usher.destination.Authoring.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.usher.db.Database;
import dev.usher.destination.Authoring;
import dev.usher.destination.Destination;
import dev.usher.destination.EnvSecrets;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.mock.MockEndpoints;
import dev.usher.mock.Received;
import dev.usher.outbound.AddressGuard;
import dev.usher.outbound.Outbound;
import dev.usher.outbound.Request;
import dev.usher.outbound.Sender;
import dev.usher.testing.Client;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class AccountsTest {
    private static final String CLIENT = "'clientId': 'demo-client-id', 'clientSecret': 'demo-client-secret'";
    private static final String BY_CLIENT = oauth2("OAUTH2_CLIENT_CREDENTIALS", "'scope': ['read', 'write']");
    private static final String BY_BROWSER =
            oauth2("OAUTH2_AUTHORIZATION_CODE", "'authorizationUrl': 'MOCK/oauth/authorize'");

    private static TestUsher shared;
    private static MockEndpoints mock;

    private TestUsher usher = shared;
    private final String id = UUID.randomUUID().toString();
    private final Request request = new Request("POST", mock.url() + "/api/endpoint", List.of(), "{}");
    private final List<Runnable> cleanUps = new ArrayList<>();
    private Destination destination;

    @BeforeAll
    static void start() {
        shared = new TestUsher();
        mock = MockEndpoints.start("127.0.0.1", 0, MockEndpoints.Options.quiet(shared.clock));
    }

    @AfterAll
    static void stop() {
        mock.close();
        shared.close();
    }

    @AfterEach
    void cleanUp() {
        cleanUps.forEach(Runnable::run);
        mock.forgetReceived();
    }

    private static String oauth2(String grant, String more) {
        return "{'authType': 'OAUTH2', 'grant': '" + grant + "', 'accessTokenUrl': 'MOCK/oauth/token', " + CLIENT + ", "
                + more + "}";
    }

    private void useOwnServer(Store store) {
        usher = new TestUsher(store);
        cleanUps.add(usher::close);
    }

    private Accounts accounts() {
        return usher.server().accounts();
    }

    private boolean open(String config, String credentials) {
        destination = new Authoring(usher)
                .compiled(
                        Authoring.server("{}"),
                        "{'customerAuthenticationConfigurations': [" + config.replace("MOCK", mock.url()) + "]}");
        return save(credentials);
    }

    private boolean save(String credentials) {
        return usher.server()
                .database()
                .write(tx -> accounts()
                        .save(
                                tx,
                                id,
                                destination,
                                Fields.of(json(credentials), "credentials"),
                                json("{'region': 'eu'}")));
    }

    private Authorized authorize() {
        return accounts().authorize(id, request).await();
    }

    private Authorized renew(Authorized rejected) {
        return accounts().renew(id, request, rejected).await().orElseThrow();
    }

    private AuthFailure failureOf(Future<?> future) {
        future.otherwiseEmpty().await();
        assertThat(future.cause()).isInstanceOf(AuthFailure.class);
        return (AuthFailure) future.cause();
    }

    private int statusFor(Authorized authorized) {
        return new Client(mock.url())
                .with(
                        "Authorization",
                        authorized.request().header("Authorization").orElseThrow())
                .post("/api/endpoint", "{}")
                .status();
    }

    private static List<String> tokenForms() {
        return mock.received("/oauth/token").stream().map(Received::body).toList();
    }

    private String callbackUrl() {
        return usher.anyone().get(accounts().authorizationUrl(id)).expect(302).header("Location");
    }

    private void answerTokenCalls(int status, String body) {
        cleanUps.add(mock.stub(Json.write(json("{'request': {'urlPath': '/oauth/token'}, 'response': {'status': "
                + status + ", 'headers': {'X-Tenant': 'acme'}, 'jsonBody': " + body + "}}"))));
    }

    @Test
    void basicAndBearerNeedNoCallAndCannotRenew() {
        open("{'authType': 'BASIC'}, {'authType': 'BEARER'}", "{'username': 'ann', 'password': 'pässword'}");
        Authorized basic = authorize();
        save("{'token': 'long-lived'}");

        assertThat(basic.request().header("Authorization")).contains("Basic YW5uOnDDpHNzd29yZA==");
        assertThat(basic.secrets()).contains("pässword", "YW5uOnDDpHNzd29yZA==");
        assertThat(authorize().request().header("Authorization")).contains("Bearer long-lived");
        assertThat(accounts().renew(id, request, authorize()).await()).isEmpty();
        assertThat(mock.received()).isEmpty();
    }

    @Test
    void aPlatformCredentialServesWithoutCredentialsAndFollowsEdits() {
        Authoring authoring = new Authoring(usher);
        String credential =
                authoring.create("/credentials", json("{'basicAuthentication': {'username': 'a', 'password': 'b'}}"));
        destination = authoring.compiled(
                Authoring.server("{}"),
                "{'destinationDelivery': [{'authenticationRule': 'PLATFORM_AUTHENTICATION', 'authenticationId': '"
                        + credential + "'}]}");
        save("{}");
        assertThat(authorize().request().header("Authorization")).contains("Basic YTpi");

        usher.admin()
                .put(
                        Authoring.BASE + "/credentials/" + credential,
                        json("{'oauth2ClientAuthentication': {'url': '" + mock.url() + "/oauth/token', " + CLIENT
                                + "}}"))
                .expect(200);

        assertThat(statusFor(authorize())).isEqualTo(200);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            BASIC => {'username': 'ann'} => credentials.password is required
            BASIC => {'username': 'a:b', 'password': 'c'} => credentials.username must not contain a colon
            BEARER => {'tokn': 'abc'} => credentials.tokn is not a credential of this destination, which takes token
            BEARER => {'token': 'a\\r\\nX: y'} => credentials.token must be the token alone
            BEARER => {'token': '********'} => credentials.token is a mask
            BEARER => {'token': '${env:USHER_ADMIN_TOKEN}'} => credentials.token may refer only to
            BEARER => {'token': '${env:USHER_CREDENTIAL_X}'} => credentials.token refers to USHER_CREDENTIAL_X, which is not set
            """)
    void badCredentialsAreRefusedByName(String type, String credentials, String message) {
        assertThatThrownBy(() -> open("{'authType': '" + type + "'}", credentials))
                .isInstanceOf(BadInput.class)
                .hasMessageStartingWith(message);
        assertThat(failureOf(accounts().authorize(id, request)).permanent()).isTrue();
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

    @ParameterizedTest
    @EnumSource(Store.class)
    void aBrowserGrantOutlivesRotationAndRestartsUntilItIsRevoked(Store store) {
        useOwnServer(store);
        List<String> connected = new CopyOnWriteArrayList<>();
        accounts().onConnected((tx, accountId) -> connected.add(accountId));
        assertThat(open(BY_BROWSER, "{}")).isTrue();
        assertThat(accounts().needsAuthorization(id)).isTrue();

        String page = usher.anyone().get(callbackUrl()).expect(200).text();

        assertThat(page).contains("href=\"/console/activations/" + id + "\"");
        assertThat(connected).containsExactly(id);
        assertThat(tokenForms()).singleElement().asString().contains("code_verifier=");
        assertThat(save("{}")).isFalse();
        Authorized rotated = renew(authorize());
        usher.restart();
        assertThat(authorize().accessToken()).isEqualTo(rotated.accessToken());
        assertThat(statusFor(renew(rotated))).isEqualTo(200);
        assertThat(new Authoring(usher).dump("accounts", "sealed_tokens"))
                .isNotEmpty()
                .doesNotContain("mock-");

        mock.revokeGrants();
        assertThat(failureOf(accounts().renew(id, request, authorize())).permanent())
                .isTrue();
        usher.restart();
        assertThat(accounts().needsAuthorization(id)).isTrue();
        usher.anyone().get(callbackUrl()).expect(200);
        assertThat(statusFor(authorize())).isEqualTo(200);

        usher.server().database().run(tx -> accounts().delete(tx, id));
        assertThat(new Authoring(usher).dump("accounts", "sealed_settings")).isEmpty();
    }

    @Test
    void aRotatedTokenIsNotUsedUntilItIsSavedAndNotLostMeanwhile() {
        open(BY_BROWSER, "{}");
        usher.anyone().get(callbackUrl()).expect(200);
        Authorized old = authorize();
        Database database = usher.server().database();
        database.run(tx -> tx.update("ALTER TABLE accounts RENAME TO out_of_reach"));
        AuthFailure failure = failureOf(accounts().renew(id, request, old));
        database.run(tx -> tx.update("ALTER TABLE out_of_reach RENAME TO accounts"));

        assertThat(failure.permanent()).isFalse();
        Authorized saved = authorize();
        assertThat(saved.accessToken()).isNotEqualTo(old.accessToken());
        assertThat(tokenForms()).hasSize(2);
        assertThat(statusFor(renew(saved))).isEqualTo(200);
    }

    @Test
    void aStateWorksOnceWithinAnHourAndCannotBeMadeUp() {
        open(BY_BROWSER, "{}");
        String once = callbackUrl();
        String late = callbackUrl();
        usher.anyone().get(once).expect(200);

        assertThat(usher.anyone().get(once).expect(400).text()).contains("used already");
        assertThat(usher.anyone().get(late + "0").expect(400).text()).contains("did not come from this server");
        usher.clock.advance(States.LIFETIME);
        assertThat(usher.anyone().get(late).expect(400).text()).contains("an hour old");
        assertThat(tokenForms()).hasSize(1);
    }

    @Test
    void aDeniedOrMismatchedAuthorizationConnectsNothing() {
        open(BY_BROWSER, "{}");
        String denied = callbackUrl().replaceFirst("code=[^&]+", "error=access_denied&error_description=%3Cb%3E");
        String otherCode = callbackUrl().replaceFirst("&state=.*", "");
        String mismatched = otherCode + callbackUrl().replaceFirst(".*&state=", "&state=");

        assertThat(usher.anyone().get(denied).expect(400).text()).contains("access_denied: &lt;b&gt;");
        assertThat(usher.anyone().get(mismatched).expect(502).text()).contains("PKCE");
        assertThat(accounts().needsAuthorization(id)).isTrue();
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

    @Test
    void credentialsAreSealedShownMaskedAndReadFromTheEnvironment() {
        useOwnServer(Store.SQLITE);
        open("{'authType': 'BASIC'}", "{'username': 'ann', 'password': 'kept-secret'}");
        assertThat(accounts().shownCredentials(id)).isEqualTo(json("{'username': 'ann', 'password': '********'}"));
        save("{'username': 'bea', 'password': '********'}");
        assertThat(authorize().secrets()).contains("kept-secret");
        assertThat(new Authoring(usher).dump("accounts", "sealed_settings"))
                .isNotEmpty()
                .doesNotContain("kept-secret");

        usher.environment.put("USHER_CREDENTIAL_CRM", "from-env");
        usher.restart();
        save("{'username': 'bea', 'password': '${env:USHER_CREDENTIAL_CRM}'}");
        assertThat(authorize().secrets()).contains("from-env");

        usher.environment.remove("USHER_CREDENTIAL_CRM");
        usher.restart();
        assertThat(failureOf(accounts().authorize(id, request)))
                .hasMessageContaining("USHER_CREDENTIAL_CRM, which is not set");
    }
}
