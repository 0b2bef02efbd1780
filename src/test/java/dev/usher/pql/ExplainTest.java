package dev.usher.pql;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExplainTest {
    private static final Viewer VIEWER = Viewer.with("{'person': {'age': 17}, 'zip': '10115', 'joined': '2026-04-10'}")
            .did("view", 26, "{'page': 'home'}")
            .did("finish", 5, "{'played': 300}")
            .did("finish", 2, "{'played': 400}");

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            person.age >= 18                      | person.age is 17
            homeAddress.country = "DE"            | homeAddress.country is missing
            zip = 10115                           | zip is "10115" (text, not a number)
            joined occurs today                   | joined is "2026-04-10" (5 days 12 h ago)
            inSegment("others")                   | the profile is not in audience others
            xEvent.played > 500                   | xEvent.played is [300, 400]
            xEvent[played > 0].count() >= 3       | the count is 2
            sum e.played over e from xEvent > 900 | the sum is 700
            let n = xEvent.count() in n > 5       | n is 3
            not(xEvent[played > 0])               | 2 of 3 events matched
            forall e from xEvent where e.played > 0 | 2 of 3 events passed; all must
            xEvent[eventType = "ad"]              | all 3 events fail eventType = "ad"; in the newest, eventType is "finish"
            xEvent[page = "home" and n > 1].count() > 0 | the count is 0; the one matching event fails n > 1; n is missing
            select e from xEvent where e.timestamp occurs <= 24 hours before now and e.page = "home" | the one matching event is 26 h old; the window is 24 h
            xEvent[played > 0 and timestamp occurs < 1 hour before now] | the newest of 2 matching events is 2 h old; the window is 1 h
            chain(xEvent, timestamp, [A: WHAT(played > 0) COUNT(3)]) | step A fails: 2 of 3 events matched; the step needs 3
            chain(xEvent, timestamp, [A: WHAT(played > 0), B: WHAT(page = "home")]) | step B fails: 1 of 3 events matched, but not in the order and relation to the earlier steps that the step asks for
            """)
    void saysWhyNot(String rule, String detail) {
        Explanation explanation = VIEWER.explain(rule);

        assertThat(explanation.matches()).isFalse();
        assertThat(explanation.clauses()).extracting(Clause::detail).containsExactly(detail);
    }

    @Test
    void showsEveryBranchEvenAfterOneHasDecided() {
        Clause adult = new Clause("person.age > 17", false, "person.age is 17", List.of());
        Clause local = new Clause("zip.startsWith(\"1\")", true, "zip is \"10115\"", List.of());

        assertThat(VIEWER.explain("person.age>17 and (zip.startsWith('1') or person.age>17)")
                        .clauses())
                .containsExactly(
                        adult,
                        new Clause(
                                local.pql() + " or " + adult.pql(),
                                true,
                                "1 of 2 conditions passed; one must",
                                List.of(local, adult)));
    }

    @Test
    void saysWhenThereAreNoEventsAtAll() {
        assertThat(Viewer.blank().explain("xEvent[n = 1]").clauses())
                .extracting(Clause::detail)
                .containsExactly("the profile has no events");
    }
}
