package dev.usher.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.tomakehurst.wiremock.WireMockServer;
import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import com.github.tomakehurst.wiremock.client.WireMock;
import com.github.tomakehurst.wiremock.core.WireMockConfiguration;
import com.github.tomakehurst.wiremock.extension.ResponseDefinitionTransformerV2;
import com.github.tomakehurst.wiremock.http.ResponseDefinition;
import com.github.tomakehurst.wiremock.stubbing.ServeEvent;
import com.github.tomakehurst.wiremock.verification.LoggedRequest;
import dev.usher.json.Json;
import dev.usher.xdm.IdentityMap;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;

/** A destination's endpoint on loopback, which answers as the test says and remembers what it was sent. */
public final class Receiver implements AutoCloseable {
    private final List<Received> received = new CopyOnWriteArrayList<>();
    private final WireMockServer server;
    private volatile Function<LoggedRequest, ResponseDefinitionBuilder> behaviour = request -> WireMock.ok();

    /** @param accepted whether it was answered with a 2xx */
    public record Received(LoggedRequest request, boolean accepted) {
        public String body() {
            return request.getBodyAsString();
        }

        public String webhookId() {
            return request.getHeader("webhook-id");
        }

        /** The profiles of a body made by {@link Hook}'s template. */
        public List<JsonNode> profiles() {
            return Json.read(body()).valueStream().toList();
        }

        /** What it says, each as {@code namespace:id audienceId status}. */
        public List<String> words() {
            return profiles().stream()
                    .flatMap(profile -> IdentityMap.read(profile).stream()
                            .flatMap(item -> profile.at("/segmentMembership/ups")
                                    .propertyStream()
                                    .map(audience -> item.identity() + " " + audience.getKey() + " "
                                            + audience.getValue().path("status").asText())))
                    .toList();
        }
    }

    public Receiver() {
        server = new WireMockServer(WireMockConfiguration.options()
                .bindAddress("127.0.0.1")
                .dynamicPort()
                .containerThreads(40)
                .asynchronousResponseEnabled(true)
                .disableRequestJournal()
                .extensions(new Answerer()));
        server.start();
        server.stubFor(WireMock.any(WireMock.anyUrl()));
    }

    public String url() {
        return "http://127.0.0.1:" + server.port();
    }

    public void answer(Function<LoggedRequest, ResponseDefinitionBuilder> newBehaviour) {
        behaviour = newBehaviour;
    }

    public void answer(int status) {
        answer(request -> WireMock.status(status));
    }

    public List<Received> all() {
        return List.copyOf(received);
    }

    public List<Received> accepted() {
        return received.stream().filter(Received::accepted).toList();
    }

    public List<Received> awaitRequests(int count) {
        await().untilAsserted(() -> assertThat(received).hasSizeGreaterThanOrEqualTo(count));
        return all();
    }

    /** In order, from the requests that it accepted. */
    public List<String> words() {
        return accepted().stream().flatMap(request -> request.words().stream()).toList();
    }

    public void awaitWords(String... expected) {
        await().untilAsserted(() -> assertThat(words()).containsExactlyInAnyOrder(expected));
    }

    @Override
    public void close() {
        server.stop();
    }

    private final class Answerer implements ResponseDefinitionTransformerV2 {
        @Override
        public ResponseDefinition transform(ServeEvent event) {
            ResponseDefinition response = behaviour.apply(event.getRequest()).build();
            received.add(
                    new Received(event.getRequest(), response.getStatus() / 100 == 2 && response.getFault() == null));
            return response;
        }

        @Override
        public String getName() {
            return "answerer";
        }
    }
}
