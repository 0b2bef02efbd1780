package dev.usher.dataprep;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.Json;
import dev.usher.testing.Cases;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.temporal.ChronoUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class DataPrepConformanceTest {
    @TestFactory
    Stream<DynamicTest> adobesSamples() {
        return Cases.json("dataprep.json")
                .path("cases")
                .valueStream()
                .map(sample -> DynamicTest.dynamicTest(sample.path("expression").asText(), () -> check(sample)));
    }

    private static void check(JsonNode sample) {
        String text = sample.path("expression").asText();
        JsonNode result = Expression.parse(text, "expression").evaluate(sample.path("input"), Instant.EPOCH);
        JsonNode expected = sample.get("expected");
        if (text.startsWith("fpid_to_ecid")) {
            // Adobe does not publish the algorithm, and the case asks only for the shape.
            assertThat(result.asText()).matches("\\d{38}");
        } else if (expected.asText().matches("\\d{4}-.*T.*Z")) {
            assertThat(OffsetDateTime.parse(result.asText()).toInstant().truncatedTo(ChronoUnit.SECONDS))
                    .isEqualTo(Instant.parse(expected.asText()));
        } else {
            assertThat(Json.read(result.toString())).isEqualTo(expected);
        }
    }
}
