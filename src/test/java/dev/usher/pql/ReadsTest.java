package dev.usher.pql;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReadsTest {
    private static Reads reads(String rule) {
        return Rule.parse(rule).reads();
    }

    @Test
    void namesEverythingARuleDependsOn() {
        Reads reads = reads("""
                person.age > 17 and identityMap.Email.id.isNotNull() and plans[price > 1] and inSegment("fans")
                and xEvent[eventType = "media.adStart" and timestamp occurs <= 2 days before now and ^tier = 1].sum(ad.length) > 0
                """);

        assertThat(reads)
                .isEqualTo(new Reads(
                        true,
                        Optional.of(Set.of("media.adstart")),
                        Set.of("person", "identityMap", "plans", "tier"),
                        Set.of("person.age", "identityMap", "plans.price", "tier"),
                        Set.of("eventType", "timestamp", "ad.length"),
                        Set.of("fans"),
                        Optional.of(Duration.ofDays(2))));
    }

    @Test
    void profileUsedAsAWholeReadsEveryRoot() {
        assertThat(reads("$1.get(key) = 1").profileRoots()).contains("*");
        assertThat(reads("let p = $1 in p.age = 1").profileRoots()).contains("*");
        assertThat(reads("$1.age = 1").profileRoots()).containsExactly("age");
    }

    @Test
    void fieldsAreFollowedThroughVariablesAndGroups() {
        assertThat(reads("exists e from xEvent, i from e.items where i.sku = 1").eventFields())
                .containsExactly("items.sku");
        assertThat(reads("xEvent.groupBy(show).exists((k, g) => g.sum(played) > 1)")
                        .eventFields())
                .containsOnly("show", "played");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "xEvent[eventType in ['A', 'b']].count() = 0",
                "xEvent[n = 1][eventType = 'a' or eventType.equals('B', false)]",
                "chain(xEvent, timestamp, [A: WHAT(eventType = 'a'), B: WHAT(n = 1) WHERE(eventType = 'b')])",
                "exists s from xEvent where s.eventType = 'a' and not(exists f from xEvent where f.eventType = 'b')"
            })
    void eventTypesAreKnownWhenEverySearchNamesThem(String rule) {
        assertThat(reads(rule).eventTypes()).contains(Set.of("a", "b"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "xEvent[eventType = 'a' or n = 1]",
                "xEvent[eventType = 'a'].count() = xEvent.count()",
                "forall e from xEvent where e.eventType = 'a'",
                "xEvent.topN(timestamp, 1)[eventType = 'a']",
                "select e from xEvent where eventType = 'a'"
            })
    void eventTypesAreUnknownWhenAnotherTypeCouldMatter(String rule) {
        assertThat(reads(rule).eventTypes()).isEmpty();
    }

    @Test
    void longestWindowCountsOnlyEventTimes() {
        assertThat(reads("xEvent[timestamp occurs last week or timestamp >= today]")
                        .longestWindow())
                .contains(Duration.ofDays(14));
        assertThat(reads("chain(xEvent, timestamp, [A: WHAT(true) WHEN(> 30 days before now)])")
                        .longestWindow())
                .contains(Duration.ofDays(30));
        assertThat(reads("born occurs > 18 years before now").longestWindow()).isEmpty();
    }
}
