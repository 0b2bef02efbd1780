package dev.usher.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.testing.Hook;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Opens released data in which one person has several spellings. The folder's README lists what it holds. */
class UntidyUpgradeTest {
    private static final Map<String, String> NAMES = Map.of(
            "bo", "Bo",
            "national", "National",
            "ed", "Ed",
            "fay", "Fay",
            "gil", "Gil",
            "hal", "Hal",
            "kit", "Kit",
            "CaseKept", "Upper",
            "casekept", "Lower");

    @ParameterizedTest
    @EnumSource(Store.class)
    void accountsKeepTheirAttributesAndActivationsStayPaused(Store store) {
        try (TestUsher usher = Released.open("V21-untidy", store)) {
            Site site = new Site(usher);
            usher.awaitProcessed();

            NAMES.forEach((id, name) -> assertThat(
                            site.profile("CRMID:" + id).at("/attributes/name").asText())
                    .isEqualTo(name));
            assertThat(site.events("Email:ANN@example.com"))
                    .extracting(event -> event.path("timestamp").asText())
                    .contains("2026-06-10T11:58:33Z");
            JsonNode activations = usher.admin().get(Hook.ACTIVATIONS).json().path("items");
            assertThat(activations)
                    .extracting(activation -> activation.path("name").asText() + " "
                            + activation.path("status").asText())
                    .containsExactlyInAnyOrder("Clear paused", "Hashed paused");
        }
    }
}
