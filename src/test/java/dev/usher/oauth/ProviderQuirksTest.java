package dev.usher.oauth;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.tomakehurst.wiremock.client.WireMock;
import dev.usher.destination.Authoring;
import dev.usher.destination.Destination;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.outbound.Request;
import dev.usher.testing.Mangled;
import dev.usher.testing.Receiver;
import dev.usher.testing.TestUsher;
import io.vertx.core.Future;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What RFC 6749 asks of a client at its edges, and token responses that no provider should send. */
class ProviderQuirksTest {
    private static final Request REQUEST = new Request("POST", "https://partner.example/", List.of(), "{}");

    private final TestUsher usher = new TestUsher();
    private final Receiver provider = new Receiver();
    private final Accounts accounts = usher.server().accounts();

    @AfterEach
    void stop() {
        provider.close();
        usher.close();
    }

    private void open(String grant) {
        Destination destination =
                new Authoring(usher).compiled(Authoring.server("{}"), """
                {'customerAuthenticationConfigurations': [{'authType': 'OAUTH2', 'grant': '%s', 'options': {'useBasicAuth': true},
                 'accessTokenUrl': '%2$s/token?tenant=7', 'authorizationUrl': '%2$s/authorize?tenant=7',
                 'clientId': 'a:b', 'clientSecret': 'p+q é'}]}""".formatted(grant, provider.url()));
        usher.server()
                .database()
                .run(tx -> accounts.save(tx, "a", destination, Fields.of(Json.object()), Json.object()));
    }

    @Test
    void anEndpointsQueryIsKeptAndABasicClientIsFormEncodedAndNotSentTwice() {
        provider.answer(request ->
                WireMock.okJson("{\"access_token\": \"t\", \"token_type\": \"bEARER\", \"expires_in\": \"60\"}"));
        open("OAUTH2_CLIENT_CREDENTIALS");

        assertThat(accounts.authorize("a", REQUEST).await().request().header("Authorization"))
                .contains("Bearer t");
        assertThat(provider.all()).singleElement().satisfies(call -> {
            assertThat(call.request().getUrl()).isEqualTo("/token?tenant=7");
            assertThat(call.request().getHeader("Authorization"))
                    .isEqualTo("Basic " + Base64.getEncoder().encodeToString("a%3Ab:p%2Bq+%C3%A9".getBytes(UTF_8)));
            assertThat(call.body()).isEqualTo("grant_type=client_credentials");
        });
        open("OAUTH2_AUTHORIZATION_CODE");
        assertThat(accounts.authorizationUrl("a"))
                .contains("tenant=7", "response_type=code")
                .containsOnlyOnce("?");
    }

    @Test
    void anyResponseGivesATokenOrAFailureThatTellsWhatWasAnswered() {
        List<String> values = List.of(
                "null",
                "true",
                "-1",
                "1e99",
                "\"\"",
                "\"a b\"",
                "\"é\\n\\\"\"",
                "\"%zz\"",
                "[]",
                "{}",
                "\"t\"",
                "\"invalid_grant\"");
        open("OAUTH2_CLIENT_CREDENTIALS");
        AtomicInteger calls = new AtomicInteger();

        Mangled.areReadOrRefused(
                300,
                random -> {
                    String body = Stream.of(
                                    "access_token",
                                    "expires_in",
                                    "refresh_token",
                                    "error",
                                    "error_description",
                                    "error_uri")
                            .filter(name -> random.nextInt(4) > 0)
                            .map(name -> "\"" + name + "\": " + Mangled.pick(random, values))
                            .collect(Collectors.joining(", ", "{", "}"));
                    return Map.entry(
                            Mangled.pick(random, List.of(200, 200, 400, 503)),
                            random.nextInt(5) == 0 ? Mangled.text(random, body) : body);
                },
                answer -> {
                    provider.answer(request -> WireMock.status(answer.getKey()).withBody(answer.getValue()));
                    // Other credentials discard the tokens, so that each answer is asked for.
                    Fields credentials = Fields.of(Json.object().put("clientId", "client-" + calls.incrementAndGet()));
                    usher.server()
                            .database()
                            .run(tx -> accounts.save(
                                    tx, "a", usher.server().destinations().all().get(0), credentials, Json.object()));
                    Future<Authorized> outcome = accounts.authorize("a", REQUEST);
                    outcome.otherwiseEmpty().await();
                    if (outcome.failed()) {
                        assertThat(outcome.cause())
                                .as("%s", answer)
                                .hasMessageStartingWith("The token endpoint answered " + answer.getKey());
                        throw new BadInput(outcome.cause().getMessage());
                    }
                });
    }
}
