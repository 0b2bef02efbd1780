package dev.usher.audience;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.pql.Rule;
import dev.usher.pql.Subject;
import dev.usher.testing.Client;
import dev.usher.testing.Site;
import dev.usher.testing.TestUsher;
import dev.usher.xdm.Event;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** The live path skips rules, loads some event types only and relies on timers. None of that may change a result. */
class LiveMembershipPropertyTest {
    private static final List<String> RULES = List.of(
            "xEvent[eventType = \"a\" and timestamp occurs <= 3 hours before now]",
            "xEvent[eventType = \"b\" and timestamp occurs today].count() >= 2",
            "xEvent[timestamp occurs <= 1 day before now].sum(n) > 12",
            "xEvent[eventType = \"a\"].count() % 2 = 1",
            "xEvent[timestamp occurs <= 1 day before now].sum(n) % 2 = 1",
            "not(xEvent[eventType = \"c\" and timestamp occurs <= 5 hours before now])",
            "plan = \"premium\" and chain(xEvent, timestamp, [A: WHAT(eventType = \"a\"), B: WHAT(eventType = \"b\") WHEN(<= 8 hours before now)])",
            "select s from xEvent where s.eventType = \"a\" and s.timestamp occurs > 2 hours before now"
                    + " and not(exists f from xEvent where f.eventType = \"c\" and f.timestamp occurs <= 2 hours after s.timestamp)",
            "identityMap.get(\"ECID\").count() > 1");
    private static final List<String> IDENTITIES =
            List.of("CRMID:a", "CRMID:b", "CRMID:c", "ECID:1", "ECID:2", "ECID:3", "ECID:4", "Email:x");

    @Property(tries = 6, seed = "20260610", shrinking = ShrinkingMode.OFF)
    void liveMembershipEqualsEvaluationFromScratch(@ForAll long seed) {
        follow(new Random(seed), 12, 4);
    }

    @Property(tries = 4, seed = "20261220", shrinking = ShrinkingMode.OFF)
    void soDoesThatOfLongHistories(@ForAll long seed) {
        follow(new Random(seed), 45, 60);
    }

    private static void follow(Random random, int eventsPerProfile, int mostAtOnce) {
        try (TestUsher usher =
                new TestUsher("--events-per-profile", String.valueOf(eventsPerProfile), "--event-retention", "2d")) {
            Site site = new Site(usher);
            Map<String, Rule> rules = new LinkedHashMap<>();
            RULES.forEach(pql -> rules.put(site.audience(pql, pql), Rule.parse(pql)));
            List<String> ids = List.copyOf(rules.keySet());
            String nested = "inSegment(\"" + ids.get(0) + "\") and not(inSegment(\"" + ids.get(1) + "\"))";
            rules.put(site.audience("Nested", nested), Rule.parse(nested));

            for (int step = 0; step < 40; step++) {
                act(site, random, mostAtOnce);
                await().untilAsserted(() -> IDENTITIES.forEach(identity -> check(site, identity, rules)));
            }
        }
    }

    private static void act(Site site, Random random, int mostAtOnce) {
        switch (random.nextInt(6)) {
            case 0, 1 -> site.usher().clock.advance(Duration.ofMinutes(random.nextInt(600)));
            case 2 -> site.record(random.nextBoolean() ? "{'plan':'premium'}" : "{'plan':'free'}", some(random));
            default ->
                site.send(Stream.generate(() -> site.event(
                                        List.of("a", "b", "c").get(random.nextInt(3)), some(random))
                                .put("n", random.nextInt(8))
                                .put(
                                        "timestamp",
                                        site.usher()
                                                .clock
                                                .instant()
                                                .minusSeconds(random.nextInt(4) * 3000L)
                                                .toString()))
                        .limit(1 + random.nextInt(mostAtOnce))
                        .toArray(ObjectNode[]::new));
        }
    }

    private static String[] some(Random random) {
        return random.ints(1 + random.nextInt(2), 0, IDENTITIES.size())
                .mapToObj(IDENTITIES::get)
                .toArray(String[]::new);
    }

    private static void check(Site site, String identity, Map<String, Rule> rules) {
        Client.Response found = site.usher().admin().get(Site.profilePath(identity));
        if (found.status() == 404) {
            return;
        }
        JsonNode profile = found.json();
        Set<String> expected = new HashSet<>();
        Subject subject = new Whole(
                ((ObjectNode) profile.path("attributes")).set("identityMap", profile.path("identityMap")),
                site.events(identity).stream()
                        .map(xdm -> Event.stored((ObjectNode) xdm))
                        .toList(),
                expected);
        rules.forEach((id, rule) -> {
            if (rule.evaluate(subject, site.usher().clock.instant(), ZoneOffset.UTC)
                    .matches()) {
                expected.add(id);
            }
        });
        assertThat(profile.at("/segmentMembership/ups")
                        .propertyStream()
                        .filter(entry ->
                                entry.getValue().path("status").asText().equals("realized"))
                        .map(Map.Entry::getKey))
                .as(identity)
                .containsExactlyInAnyOrderElementsOf(expected);
    }

    private record Whole(JsonNode profile, List<Event> events, Set<String> audiences) implements Subject {
        @Override
        public boolean inAudience(String audienceId) {
            return audiences.contains(audienceId);
        }
    }
}
