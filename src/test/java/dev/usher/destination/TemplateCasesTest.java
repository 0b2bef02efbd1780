package dev.usher.destination;

import static dev.usher.destination.Authoring.BASE;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Json;
import dev.usher.outbound.Request;
import dev.usher.testing.Cases;
import dev.usher.testing.TestUsher;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

class TemplateCasesTest {
    private static TestUsher usher;

    @BeforeAll
    static void start() {
        usher = new TestUsher();
    }

    @AfterAll
    static void stop() {
        usher.close();
    }

    @TestFactory
    Stream<DynamicTest> eachCaseRendersAsExpected() throws IOException {
        List<String> names;
        try (Stream<Path> files = Files.list(Cases.path("templates"))) {
            names = files.map(file -> file.getFileName().toString()).sorted().toList();
        }
        assertThat(names).isNotEmpty();
        return names.stream().map(name -> DynamicTest.dynamicTest(name, () -> check(Cases.json("templates/" + name))));
    }

    private static void check(JsonNode given) {
        JsonNode reply =
                usher.admin().post("/admin/v1/render", given).expect(200).json();
        boolean json = given.get("expectedFormat").asText().equals("json");
        List<List<Object>> actual = new ArrayList<>();
        for (JsonNode result : reply.get("results")) {
            String output = result.get("output").asText();
            actual.add(List.of(
                    comparable(json ? Json.read(output) : result.get("output"), given),
                    given.has("expectedAggregationKeys") ? result.get("aggregationKey") : ""));
        }
        List<List<Object>> expected = IntStream.range(0, given.get("expected").size())
                .mapToObj(i -> List.of(
                        comparable(given.get("expected").get(i), given),
                        given.has("expectedAggregationKeys") ? given.at("/expectedAggregationKeys/" + i) : ""))
                .toList();

        if (given.path("ignoreBodyOrder").asBoolean()) {
            assertThat(actual).containsExactlyInAnyOrderElementsOf(expected);
        } else {
            assertThat(actual).isEqualTo(expected);
        }
        if (given.has("expectedExactText")) {
            assertThat(reply.at("/results/0/output")).isEqualTo(given.at("/expectedExactText/0"));
        }
        assertThat(reply.get("warnings")).isEmpty();
    }

    private static Object comparable(JsonNode body, JsonNode given) {
        JsonNode copy = body.deepCopy();
        for (JsonNode pointer : given.path("ignoreArrayOrderAt")) {
            ArrayNode array = (ArrayNode) copy.at(pointer.asText());
            List<JsonNode> sorted = array.valueStream()
                    .sorted(Comparator.comparing(JsonNode::toString))
                    .toList();
            array.removeAll().addAll(sorted);
        }
        return copy;
    }

    @Test
    void theWalkthroughDocumentsAreAcceptedUnchanged() {
        String serverId = usher.admin()
                .post(BASE + "/destination-servers", Cases.text("walkthrough/destination-server.json"))
                .expect(200)
                .at("/instanceId");
        ObjectNode document =
                Json.readObject(Cases.text("walkthrough/destination.json").replace("MOCK", "http://127.0.0.1:8089"));
        document.withObject("/destinationDelivery/0").put("destinationServerId", serverId);

        JsonNode saved =
                usher.admin().post(BASE + "/destinations", document).expect(200).json();

        assertThat(saved.get("warnings")).isEmpty();
        Destination destination =
                new Authoring(usher).find(saved.get("instanceId").asText());
        List<ObjectNode> profiles = SampleProfiles.target(destination, 1, usher.clock.instant());
        ObjectNode customerData = Json.object().put("endpointUrl", "http://127.0.0.1:8089/api/endpoint?a=1&b=2");
        Request request = destination
                .render(null, profiles, RenderContext.of(List.of(), customerData, usher.clock.instant()))
                .request();
        assertThat(request.url()).isEqualTo("http://127.0.0.1:8089/api/endpoint?a=1&b=2");
        JsonNode body = Json.read(request.body());
        assertThat(body.get("timestamp").asText()).isEqualTo("2026-06-10T12:00:00Z");
        assertThat(body.at("/profiles/0/email_lc_sha256"))
                .isEqualTo(profiles.get(0).at("/identityMap/email_lc_sha256/0/id"));
    }
}
