package dev.usher.pql;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.xdm.Event;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;

class RulePropertiesTest {
    private static final List<String> SCRAPS = List.of(
            "(",
            ")",
            "[",
            "]",
            "{",
            "}",
            ",",
            ".",
            ":",
            "\"",
            "'",
            "`",
            "\\",
            "^",
            "$1",
            "$0",
            "=>",
            "=",
            "-",
            "1e999",
            "0.5",
            "99999999999999999999",
            "let x =",
            "in",
            "sum",
            "over",
            "select",
            "from",
            "where",
            "occurs",
            "now",
            "last",
            "chain",
            "COUNT(0)",
            "not",
            "and",
            "true",
            ".matches('(')",
            ".head()",
            ".keys()",
            ".distinct()",
            "date(",
            "\n",
            "\0",
            "\ud83d",
            "é",
            "");

    @Property(tries = 3000, seed = "11", shrinking = ShrinkingMode.OFF)
    void resultHoldsUntilTheNextChange(@ForAll Random random) {
        RandomRules world = new RandomRules(random.nextLong());
        Rule rule = Rule.parse(world.rule());
        Viewer viewer = world.viewer();
        Instant now = world.now;
        for (int hop = 0; hop < 6 && now != null; hop++) {
            Outcome outcome = rule.evaluate(viewer, now, world.zone);
            Instant end = requireNonNullElse(outcome.nextChange(), now.plus(Duration.ofDays(2000)));
            assertThat(end).isAfter(now);
            long length = Duration.between(now, end).toMillis();
            for (int probe = 0; probe < 12; probe++) {
                Instant later =
                        now.plusMillis(probe == 0 ? length - 1 : (long) Math.pow(length, random.nextDouble()) - 1);
                if (rule.evaluate(viewer, later, world.zone).matches() != outcome.matches()) {
                    throw new AssertionError("%s changed between %s and %s in %s, before %s, for %s"
                            .formatted(rule, now, later, world.zone, end, viewer));
                }
            }
            now = outcome.nextChange();
        }
    }

    @Property(tries = 500, seed = "12", shrinking = ShrinkingMode.OFF)
    void wakesNoMoreThanDailyApartFromTheViewersOwnTimes(@ForAll Random random) {
        RandomRules world = new RandomRules(random.nextLong());
        Rule rule = Rule.parse(world.rule());
        Viewer viewer = world.viewer();
        Instant end = world.now.plus(Duration.ofDays(30));
        int wakes = 0;
        for (Instant now = world.now; now != null && now.isBefore(end) && wakes < 1000; wakes++) {
            now = rule.evaluate(viewer, now, world.zone).nextChange();
        }
        assertThat(wakes).as(rule.text()).isLessThan(100);
    }

    @Test
    void eventsOfOtherTypesNeverMatter() {
        int narrowed = 0;
        for (int seed = 0; seed < 3000; seed++) {
            RandomRules world = new RandomRules(seed);
            Rule rule = Rule.parse(world.rule());
            Set<String> types = rule.reads().eventTypes().orElse(null);
            for (int i = 0; i < 4 && types != null && rule.reads().events(); i++, narrowed++) {
                Viewer all = world.viewer();
                List<Event> kept = all.events().stream()
                        .filter(event -> types.contains(event.type().toLowerCase(Locale.ROOT)))
                        .toList();
                assertThat(rule.evaluate(new Viewer(all.profile(), kept), world.now, world.zone)
                                .matches())
                        .as(rule.text())
                        .isEqualTo(rule.evaluate(all, world.now, world.zone).matches());
            }
        }
        assertThat(narrowed).isGreaterThan(1000);
    }

    @Property(tries = 500, seed = "13", shrinking = ShrinkingMode.OFF)
    void bothFormsAndTheExplanationAgree(@ForAll Random random) {
        RandomRules world = new RandomRules(random.nextLong());
        Rule rule = Rule.parse(world.rule());
        Rule rewritten = Rule.parse(Rule.parseJson(rule.json()).text());
        Viewer viewer = world.viewer();
        Outcome outcome = rule.evaluate(viewer, world.now, world.zone);

        assertThat(rewritten.json()).isEqualTo(rule.json());
        assertThat(rewritten.evaluate(viewer, world.now, world.zone)).isEqualTo(outcome);
        assertThat(rule.explain(viewer, world.now, world.zone).clauses().stream()
                        .allMatch(Clause::passed))
                .isEqualTo(outcome.matches());
    }

    @Property(tries = 4000, seed = "14", shrinking = ShrinkingMode.OFF)
    void damagedTextIsRefusedWithAPositionOrElseWorks(@ForAll Random random) {
        RandomRules world = new RandomRules(random.nextLong());
        List<String> pieces = new ArrayList<>(List.of(world.rule().split("\\b")));
        for (int i = random.nextInt(2); i >= 0; i--) {
            String scrap = random.nextBoolean()
                    ? SCRAPS.get(random.nextInt(SCRAPS.size()))
                    : pieces.get(random.nextInt(pieces.size()));
            int at = random.nextInt(pieces.size());
            pieces.set(at, random.nextBoolean() ? scrap : pieces.get(at) + " " + scrap);
        }
        Rule rule;
        try {
            rule = Rule.parse(String.join("", pieces));
        } catch (BadRule refusal) {
            assertThat(refusal).hasMessageMatching("(?s)line [1-9]\\d*, column [1-9]\\d*: .+");
            return;
        }
        world.viewer().matches(rule.text());
    }

    @Property(tries = 2000, seed = "15", shrinking = ShrinkingMode.OFF)
    void damagedJsonIsRefusedWithAPathOrElseWorks(@ForAll Random random) {
        RandomRules world = new RandomRules(random.nextLong());
        JsonNode tree = Json.read(Rule.parse(world.rule()).json());
        List<JsonNode> nodes = new ArrayList<>(List.of(tree));
        for (int i = 0; i < nodes.size(); i++) {
            nodes.get(i).forEach(nodes::add);
        }
        List<JsonNode> objects = nodes.stream().filter(JsonNode::isObject).toList();
        Fields victim = Fields.of(objects.get(random.nextInt(objects.size())));
        JsonNode scrap = random.nextInt(3) == 0
                ? Json.read("[null, [], {}, -1, \"\"]").get(random.nextInt(5))
                : nodes.get(random.nextInt(nodes.size()));
        victim.node().set(victim.names().get(random.nextInt(victim.names().size())), scrap.deepCopy());
        Rule rule;
        try {
            rule = Rule.parseJson(Json.write(tree));
        } catch (BadInput refusal) {
            assertThat(refusal.field()).startsWith("$");
            return;
        }
        world.viewer().matches(rule.text());
    }
}
