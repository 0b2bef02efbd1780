package dev.usher.oauth;

import static dev.usher.destination.Authoring.json;
import static org.assertj.core.api.Assertions.assertThat;

import dev.usher.destination.Authoring;
import dev.usher.destination.Destination;
import dev.usher.json.Fields;
import dev.usher.mock.MockEndpoints;
import dev.usher.mock.Received;
import dev.usher.outbound.Request;
import dev.usher.testing.Client;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;

/** A server, the mock provider, and a new account for each test. */
abstract class AccountFixture {
    static final String CLIENT = "'clientId': 'demo-client-id', 'clientSecret': 'demo-client-secret'";

    private static TestUsher shared;
    static MockEndpoints mock;

    TestUsher usher = shared;
    final String id = UUID.randomUUID().toString();
    final Request request = new Request("POST", mock.url() + "/api/endpoint", List.of(), "{}");
    final List<Runnable> cleanUps = new ArrayList<>();
    Destination destination;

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

    static String oauth2(String grant, String more) {
        return "{'authType': 'OAUTH2', 'grant': '" + grant + "', 'accessTokenUrl': 'MOCK/oauth/token', " + CLIENT + ", "
                + more + "}";
    }

    void useOwnServer(Store store) {
        usher = new TestUsher(store);
        cleanUps.add(usher::close);
    }

    Accounts accounts() {
        return usher.server().accounts();
    }

    boolean open(String config, String credentials) {
        destination = new Authoring(usher)
                .compiled(
                        Authoring.server("{}"),
                        "{'customerAuthenticationConfigurations': [" + config.replace("MOCK", mock.url()) + "]}");
        return save(credentials);
    }

    boolean save(String credentials) {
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

    Authorized authorize() {
        return accounts().authorize(id, request).await();
    }

    Authorized renew(Authorized rejected) {
        return accounts().renew(id, request, rejected).await().orElseThrow();
    }

    AuthFailure failureOf(Future<?> future) {
        future.otherwiseEmpty().await();
        assertThat(future.cause()).isInstanceOf(AuthFailure.class);
        return (AuthFailure) future.cause();
    }

    int statusFor(Authorized authorized) {
        return new Client(mock.url())
                .with(
                        "Authorization",
                        authorized.request().header("Authorization").orElseThrow())
                .post("/api/endpoint", "{}")
                .status();
    }

    static List<String> tokenForms() {
        return mock.received("/oauth/token").stream().map(Received::body).toList();
    }
}
