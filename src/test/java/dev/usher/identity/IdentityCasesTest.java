package dev.usher.identity;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.testing.Cases;
import dev.usher.testing.Site;
import dev.usher.testing.TestUsher;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class IdentityCasesTest {
    @TestFactory
    Stream<DynamicTest> eachScenarioEndsWithItsGraphs() {
        return Cases.json("identity.json")
                .path("cases")
                .valueStream()
                .map(scenario -> DynamicTest.dynamicTest(scenario.path("name").asText(), () -> run(scenario)));
    }

    private static void run(JsonNode scenario) {
        try (TestUsher usher = new TestUsher()) {
            Site site = new Site(usher);
            scenario.path("namespaces")
                    .forEach(namespace -> usher.admin()
                            .put(
                                    "/admin/v1/namespaces/"
                                            + namespace.path("code").asText(),
                                    namespace)
                            .expect(200));
            Set<String> all = new TreeSet<>();
            for (JsonNode step : scenario.path("events")) {
                List<String> identities = step.path("identities")
                        .propertyStream()
                        .flatMap(namespace ->
                                namespace.getValue().valueStream().map(id -> namespace.getKey() + ":" + id.asText()))
                        .toList();
                all.addAll(identities);
                usher.clock.advance(Duration.ofSeconds(1));
                site.send("visit", identities.toArray(String[]::new));
            }

            Set<Set<String>> graphs = all.stream()
                    .map(identity -> Set.copyOf(site.linkedTo(identity)))
                    .filter(graph -> graph.size() > 1)
                    .collect(Collectors.toSet());
            assertThat(graphs)
                    .isEqualTo(scenario.path("expectedGraphs")
                            .valueStream()
                            .map(graph ->
                                    graph.valueStream().map(JsonNode::asText).collect(Collectors.toSet()))
                            .collect(Collectors.toSet()));
        }
    }
}
