package dev.usher.mock;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.usher.embedded.TestClock;
import dev.usher.json.BadInput;
import dev.usher.testing.Client;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MockEndpointsTest {
    private static final String CLIENT = "client_id=demo-client-id&client_secret=demo-client-secret&";
    private static final TestClock CLOCK = new TestClock();
    private static final List<String> LOG = new CopyOnWriteArrayList<>();
    private static MockEndpoints mock;

    private final Client client = new Client(mock.url(), Map.of("Content-Type", "application/x-www-form-urlencoded"));

    @BeforeAll
    static void start() {
        mock = MockEndpoints.start(
                "127.0.0.1",
                0,
                new MockEndpoints.Options(null, CLOCK, Behaviour.HEALTHY, request -> LOG.add(request.describe())));
    }

    @AfterAll
    static void stop() {
        mock.close();
    }

    @AfterEach
    void heal() {
        client.put("/__admin/behaviour", "{}").expect(200);
        mock.forgetReceived();
        LOG.clear();
    }

    private int statusWith(String token) {
        return client.with("Authorization", "Bearer " + token)
                .post("/api/endpoint", "{}")
                .status();
    }

    @Test
    void eachRequestIsLoggedWithItsTimeHeadersAndBody() {
        client.with("X-Tag", "a").post("/webhook?x=1", "é\nsecond\u001b").expect(200);
        client.get("/nowhere").expect(404);

        assertThat(LOG.get(0))
                .startsWith(CLOCK.instant() + " POST /webhook?x=1 -> 200\n")
                .contains("\n  X-Tag: a\n")
                .endsWith("\n\n  é\n  second");
        assertThat(mock.received()).map(Received::status).containsExactly(200, 404);
    }

    @Test
    void tokensNeedTheClientAndExpire() {
        client.post("/oauth/token", "client_id=demo-client-id&client_secret=x&grant_type=client_credentials")
                .expect(401);
        client.post("/oauth/token", CLIENT + "grant_type=password&username=demo-user&password=x")
                .expect(400);
        client.with("Authorization", "Basic !")
                .post("/oauth/token", "grant_type=client_credentials")
                .expect(400);
        client.put("/__admin/behaviour", "{\"tokenLifetimeSeconds\": 10}").expect(200);
        String token = client.post("/oauth/token", CLIENT + "grant_type=client_credentials")
                .at("/access_token");

        assertThat(List.of(statusWith(token), statusWith("other"))).containsExactly(200, 401);
        CLOCK.advance(Duration.ofSeconds(10));
        assertThat(statusWith(token)).isEqualTo(401);
    }

    @Test
    void codesAndRefreshTokensWorkOnceAndCanBeRevoked() {
        String back = client.get(
                        "/oauth/authorize?response_type=code&client_id=demo-client-id&redirect_uri=http://app.test/&state=s")
                .header("Location");
        String exchange = CLIENT + "grant_type=authorization_code&redirect_uri=http://app.test/&"
                + URI.create(back).getQuery();
        String refresh = CLIENT + "grant_type=refresh_token&refresh_token=";

        Client.Response first = client.post("/oauth/token", exchange).expect(200);
        client.post("/oauth/token", exchange).expect(400);
        client.post("/__admin/revoke-access-tokens", "").expect(204);
        assertThat(statusWith(first.at("/access_token"))).isEqualTo(401);
        Client.Response second = client.post("/oauth/token", refresh + first.at("/refresh_token"))
                .expect(200);
        client.post("/oauth/token", refresh + first.at("/refresh_token")).expect(400);
        client.post("/__admin/revoke-grants", "").expect(204);
        client.post("/oauth/token", refresh + second.at("/refresh_token")).expect(400);
    }

    @Test
    void itCanBeRateLimitedOrFlaky() {
        client.put("/__admin/behaviour", "{\"rateLimit\": 1}").expect(200);
        client.post("/webhook", "").expect(200);
        assertThat(client.post("/webhook", "").expect(429).header("Retry-After"))
                .isEqualTo("1");
        CLOCK.advance(Duration.ofSeconds(1));
        client.post("/webhook", "").expect(200);

        mock.behave(Behaviour.HEALTHY.failing(0.5, 502));
        String token = client.post("/oauth/token", CLIENT + "grant_type=client_credentials")
                .at("/access_token");
        assertThat(IntStream.range(0, 20).map(i -> statusWith(token)).boxed()).containsOnly(200, 502);
        assertThat(client.put("/__admin/behaviour", "{\"failureRate\": 2}")
                        .expect(400)
                        .text())
                .contains("failureRate");
    }

    @Test
    void aSlowAnswerHoldsUpNoOther() {
        mock.behave(Behaviour.HEALTHY.slow(Duration.ofSeconds(50)));
        CompletableFuture<Client.Response> slow = CompletableFuture.supplyAsync(() -> client.post("/webhook", ""));
        await().until(() -> !mock.received().isEmpty());
        mock.behave(Behaviour.HEALTHY);

        client.post("/webhook", "").expect(200);
        assertThat(slow).isNotDone();
    }

    @Test
    void itServesAnotherFolderAndExplainsWhatItCannot(@TempDir Path folder) throws IOException {
        MockEndpoints.Options options = new MockEndpoints.Options(folder, CLOCK, Behaviour.HEALTHY, request -> {});
        assertThatThrownBy(() -> MockEndpoints.start("127.0.0.1", 0, options)).hasMessageContaining("mappings folder");
        Path stub = Files.createDirectory(folder.resolve("mappings")).resolve("own.json");
        Files.writeString(stub, "{");
        assertThatThrownBy(() -> MockEndpoints.start("127.0.0.1", 0, options))
                .isInstanceOf(BadInput.class)
                .hasMessageContaining("own.json");
        Files.writeString(stub, "{\"request\": {\"url\": \"/own\"}, \"response\": {\"status\": 201}}");
        assertThatThrownBy(() ->
                        MockEndpoints.start("127.0.0.1", URI.create(mock.url()).getPort(), options))
                .hasMessageContaining("Choose another --port");

        try (MockEndpoints own = MockEndpoints.start("127.0.0.1", 0, options)) {
            new Client(own.url()).get("/own").expect(201);
            new Client(own.url()).get("/webhook").expect(404);
        }
    }
}
