package dev.usher.pql;

import static dev.usher.pql.Viewer.NOW;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.usher.json.BadInput;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RuleLimitsTest {
    @Test
    void overlongRuleIsRefused() {
        String longest = "a = '" + "x".repeat(Rule.MAX_LENGTH - 6) + "'";

        assertThat(Rule.parse(longest).text()).isEqualTo(longest);
        assertThatThrownBy(() -> Rule.parse(longest + " ")).hasMessageContaining("the limit is 20000");
        assertThatThrownBy(() -> Rule.parseJson(Rule.parse(longest).json().replace("xxxx", "xxxxx")))
                .hasMessageContaining("the limit is 20000");
        assertThatThrownBy(() -> Rule.parseJson(" ".repeat(TreeReader.MAX_LENGTH + 1)))
                .hasMessageContaining("the limit is 2000000");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            (                             | )
            [                             | ]
            !                             | ''
            -                             | ''
            a[                            | ]
            a.                            | ''
            a+                            | ''
            a.map(                        | )
            'a occurs on ('               | )
            'let x = 1 in '               | ''
            'sum ('                       | ') over x from y'
            'select e from x where '      | ''
            chain(                        | ',t,[A:WHAT(a)])'
            'chain(x,t,[A:WHAT('          | )])
            """)
    void deepNestingIsRefused(String open, String close) {
        int levels = (Rule.MAX_LENGTH - 1) / (open.length() + close.length());

        assertThatThrownBy(() -> Rule.parse(open.repeat(levels) + "a" + close.repeat(levels)))
                .isInstanceOf(BadRule.class)
                .hasMessageContaining("nests more than 64 levels");
    }

    @Test
    void deepestRuleSurvivesTheRoundTrip() {
        int levels = Checker.MAX_DEPTH - 2;

        assertThat(Viewer.with("{'a': true}").matches("not(".repeat(levels) + "a" + ")".repeat(levels)))
                .isTrue();
        assertThat(Viewer.blank().did("a", 1).matches("exists e from xEvent where ".repeat(levels) + "e"))
                .isTrue();
    }

    @Test
    void deepJsonIsRefused() {
        String tree = "{\"nodeType\":\"fnApply\",\"fnName\":\"not\",\"params\":[".repeat(5000) + "]}".repeat(5000);

        assertThatThrownBy(() -> Rule.parseJson(tree))
                .isInstanceOf(BadInput.class)
                .hasMessageContaining("nests more than 64 levels");
    }

    @Test
    void jsonWithTooManyNodesIsRefused() {
        String tree = "{\"nodeType\":\"list\",\"items\":[" + "{},".repeat(30_000) + "{}]}";

        assertThatThrownBy(() -> Rule.parseJson(tree)).hasMessageContaining("more than 30000 nodes");
    }

    @Test
    void longFlatListsWork() {
        Viewer viewer = Viewer.with("{'n': 1499}");

        assertThat(viewer.matches(
                        IntStream.range(0, 1500).mapToObj(i -> "n = " + i).collect(Collectors.joining(" or "))))
                .isTrue();
        assertThat(viewer.matches("n in " + IntStream.range(0, 3000).boxed().toList()))
                .isTrue();
    }

    @Test
    void chainsAndQueriesHaveSixPartsAtMost() {
        Function<String, String> seven =
                part -> IntStream.range(0, 7).mapToObj(i -> "v" + i + part).collect(Collectors.joining(", "));

        assertThatThrownBy(() -> Rule.parse("chain(xEvent, timestamp, [" + seven.apply(": WHAT(a)") + "])"))
                .hasMessageContaining("1 to 6 steps");
        assertThatThrownBy(() -> Rule.parse("select " + seven.apply(" from a")))
                .hasMessageContaining("1 to 6 variables");
    }

    @ParameterizedTest
    @ValueSource(strings = {"((a{1000}){1000}){1000}", "((a?){100}){100}"})
    void patternThatUnrollsTooFarIsRefused(String pattern) {
        assertThatThrownBy(() -> Rule.parse("a.matches('" + pattern + "')")).hasMessageContaining("repeats too much");
    }

    @ParameterizedTest
    @ValueSource(strings = {"(?i)\u1c80", "(?si:\\x{1C84})", "(?i)[\\x{80}-\\x{10FFFF}]", "(?i)[é-\u4e00]"})
    void patternWhoseCaseCannotBeFoldedIsRefused(String pattern) {
        assertThatThrownBy(() -> Rule.parse("a.matches('" + pattern + "')")).hasMessageContaining("Remove (?i)");
    }

    @Test
    void patternsNeverBacktrack() {
        Viewer viewer = Viewer.with("{'a': '" + "a".repeat(5000) + "'}");

        assertThat(viewer.matches("a like '" + "%a".repeat(30) + "b' or a.matches('(a+)+b')"))
                .isFalse();
    }

    @Test
    void nestedSearchOverThousandsOfEventsIsAllowed() {
        Viewer viewer = Viewer.blank();
        for (int i = 0; i < 5000; i++) {
            String type = i % 8 == 0 ? "start" : i % 8 == 7 ? "finish" : "ad";
            viewer.did(type, 6000 - i, "{'show': {'id': " + i / 8 + "}}");
        }

        assertThat(viewer.at(NOW, EventRulesTest.ABANDONED).matches()).isFalse();
    }

    @Test
    void runawaySearchIsStopped() {
        assertThatThrownBy(() -> busyViewer()
                        .at(NOW, "exists a from xEvent, b from xEvent, c from xEvent where a.n + b.n + c.n = 1"))
                .isInstanceOf(TooCostly.class)
                .hasMessageContaining("more than 10,000,000 steps");
    }

    @Test
    void hugeListIsStopped() {
        assertThatThrownBy(() -> busyViewer().at(NOW, "xEvent.map(xEvent).eventType.count() > 0"))
                .isInstanceOf(TooCostly.class)
                .hasMessageContaining("more than 100,000 items");
    }

    @Test
    void valueThatDoublesAtEachLevelIsStopped() {
        String rule = "let v = [1] in " + "let v = [v, v] in ".repeat(50) + "v = v";

        assertThatThrownBy(() -> Viewer.blank().at(NOW, rule)).isInstanceOf(TooCostly.class);
    }

    @Test
    void costlyClauseThatIsNeverReachedDoesNotSpoilTheExplanation() {
        Explanation explanation = busyViewer()
                .explain("true or exists a from xEvent, b from xEvent, c from xEvent where a.n + b.n + c.n = 1");

        assertThat(explanation.matches()).isTrue();
        assertThat(explanation.clauses())
                .extracting(Clause::detail)
                .containsExactly("the rule is too costly to explain clause by clause");
    }

    private static Viewer busyViewer() {
        Viewer viewer = Viewer.blank();
        IntStream.range(0, 400).forEach(i -> viewer.did("a", 1));
        return viewer;
    }
}
