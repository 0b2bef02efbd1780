package dev.usher.activation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import java.time.Duration;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A refusal always wins. For a longer run, give {@code -Dusher.seeds=COUNT}, and {@code -Dusher.seed} for the first. */
class RefusalPropertyTest {
    static Stream<Arguments> runs() {
        return IntStream.range(0, Integer.getInteger("usher.seeds", 4))
                .map(i -> Integer.getInteger("usher.seed", 1) + i)
                .mapToObj(seed -> Arguments.of(seed, seed % 4 == 0 ? Store.POSTGRESQL : Store.SQLITE));
    }

    @ParameterizedTest
    @MethodSource("runs")
    void theDestinationBelievesTheRuleAndIsNeverSentSomeoneWhoHasRefused(int seed, Store store) {
        try (TestUsher usher = new TestUsher(store, "--phone-region", "US");
                WatchfulPartner partner = new WatchfulPartner(seed)) {
            UntidyCampaign campaign = new UntidyCampaign(usher, partner, new Random(seed));
            Set<String> everMembers = new HashSet<>();
            for (int round = 0; round < 12; round++) {
                partner.failPercent(round % 3 * 25);
                IntStream.range(0, 15).forEach(step -> campaign.act());
                partner.failPercent(0);
                await().atMost(Duration.ofSeconds(Integer.getInteger("usher.patience", 30)))
                        .untilAsserted(() -> {
                            assertThat(campaign.settle())
                                    .as("settled after %s", campaign.history())
                                    .isTrue();
                            assertThat(partner.members())
                                    .as("after %s", campaign.history())
                                    .containsExactlyInAnyOrderElementsOf(campaign.truth());
                        });
                assertThat(partner.violations())
                        .as("after %s", campaign.history())
                        .isEmpty();
                everMembers.addAll(partner.members());
            }
            campaign.awaitErasures();
            assertThat(everMembers).hasSizeGreaterThan(10);
        }
    }
}
