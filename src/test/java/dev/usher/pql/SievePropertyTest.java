package dev.usher.pql;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.xdm.Event;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** An answer from kept series must be the one that the events give. */
class SievePropertyTest {
    private static final List<String> WINDOWS = List.of(
            "true",
            "timestamp occurs <= 3 hours before now",
            "timestamp occurs < 2 days before now",
            "timestamp occurs <= 1 week before now",
            "timestamp occurs <= 1 month before now",
            "timestamp occurs today",
            "timestamp occurs this month",
            "timestamp occurs > 1 day before now",
            "timestamp occurs yesterday",
            "timestamp >= today and timestamp occurs > 1 hour before now");
    private static final List<String> SHAPES = List.of(
            "xEvent[%s]",
            "xEvent.exists(%s)",
            "xEvent[%s].count() %% 2 = 1",
            "xEvent[%s].sum(price) * 1000000000000000 %% 7 < 3",
            "xEvent[%s].items.price.sum() %% 2 < 1");
    /** Just before clocks change, and before the ends of months of unequal length. */
    private static final List<String> STARTS =
            List.of("2026-10-24T22:00:00Z", "2026-03-28T22:00:00Z", "2026-01-28T10:00:00Z");

    /** Keeps its series as the server does, and fails if a rule reads its events for anything else. */
    private record Sifting(Viewer viewer, Map<Sieve, Series> kept, ZoneId zone, boolean strict) implements Subject {
        @Override
        public JsonNode profile() {
            return viewer.profile();
        }

        @Override
        public List<Event> events() {
            assertThat(strict).as("the rule read the events").isFalse();
            return viewer.events();
        }

        @Override
        public boolean inAudience(String audienceId) {
            return viewer.inAudience(audienceId);
        }

        @Override
        public Series series(Sieve sieve) {
            return kept.computeIfAbsent(sieve, key -> sieve.sift(viewer.events(), zone));
        }
    }

    @Property(tries = 600, seed = "21", shrinking = ShrinkingMode.OFF)
    void seriesFollowEventsThatComeLateAndFallOut(@ForAll Random random) {
        Rule rule = Rule.parse(pick(random, SHAPES).formatted("eventType = \"a\" and " + pick(random, WINDOWS)));
        ZoneId zone = random.nextBoolean() ? ZoneOffset.UTC : ZoneId.of("Europe/Berlin");
        Viewer viewer = Viewer.blank();
        Sifting sifting = new Sifting(viewer, new HashMap<>(), zone, true);
        Instant now = Instant.parse(pick(random, STARTS));
        int spreadMinutes = random.nextBoolean() ? 30 : 400;
        for (int step = 0; step < 60 && now != null; step++) {
            if (step < 25) {
                now = now.plus(Duration.ofMinutes(random.nextInt(spreadMinutes)));
                arrive(sifting, random, now);
            }
            Instant next = agree(rule, sifting, now);
            now = step < 25 ? now : next;
        }
    }

    @Property(tries = 2000, seed = "22", shrinking = ShrinkingMode.OFF)
    void anyRuleGivesTheSameFromSeries(@ForAll Random random) {
        RandomRules world = new RandomRules(random.nextLong());
        Rule rule = Rule.parse(world.rule());
        Sifting sifting = new Sifting(world.viewer(), new HashMap<>(), world.zone, false);
        Instant now = world.now;
        for (int hop = 0; hop < 6 && now != null; hop++) {
            now = agree(rule, sifting, now);
        }
    }

    private static void arrive(Sifting sifting, Random random, Instant now) {
        List<Event> events = sifting.viewer().events();
        Set<Event> before = new HashSet<>(events);
        sifting.viewer()
                .did(
                        random.nextInt(4) == 0 ? "b" : "a",
                        now.plus(Duration.ofMinutes(random.nextInt(8) == 0 ? 60 : -30 * random.nextInt(4))),
                        "{'n':%d,'price':%s,'items':[{'price':%s},{'price':1}]}"
                                .formatted(random.nextLong(), random.nextInt(30) / 10.0, random.nextInt(30) / 10.0));
        List<Event> added =
                events.stream().filter(event -> !before.contains(event)).toList();
        List<Event> dropped = events.size() > 18 ? List.of(events.remove(0)) : List.of();
        for (Series series : sifting.kept().values()) {
            series.add(added, sifting.zone());
            series.drop(dropped, sifting.zone());
        }
    }

    /** Returns the next change, having checked that the events give the same answer at each instant where theirs could change before it. */
    private static Instant agree(Rule rule, Sifting sifting, Instant now) {
        Outcome sifted = rule.evaluate(sifting, now, sifting.zone());
        Instant end = requireNonNullElse(sifted.nextChange(), now.plus(Duration.ofDays(100)));
        for (Instant at = now; at != null && at.isBefore(end); ) {
            Outcome plain = rule.evaluate(sifting.viewer(), at, sifting.zone());
            Instant when = at;
            assertThat(plain.matches())
                    .as(() -> rule + " at " + when + ", decided at " + now + " in " + sifting.zone() + " for "
                            + sifting.viewer())
                    .isEqualTo(sifted.matches());
            at = plain.nextChange();
        }
        return sifted.nextChange();
    }

    private static String pick(Random random, List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
