package dev.usher.pql;

import static dev.usher.pql.Viewer.NOW;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.Json;
import dev.usher.xdm.Event;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import org.junit.jupiter.api.Test;

class EventRulesTest {
    static final String ABANDONED = """
            exists s from xEvent where s.eventType = "start" and s.timestamp occurs > 1 day before now
              and not(exists f from xEvent where f.eventType = "finish" and f.show.id = s.show.id
                and f.timestamp occurs <= 1 day after s.timestamp)""";

    private static String chain(String steps) {
        return "chain(xEvent, timestamp, [" + steps.replaceAll("<(\\w+)>", "WHAT(eventType = '$1')") + "])";
    }

    @Test
    void pageViewCountsForItsWindow() {
        String rule =
                "select e from xEvent where e.web.webPageDetails.name = 'home' and e.timestamp occurs <= 24 hours before now";
        String home = "{'web': {'webPageDetails': {'name': 'home'}}}";

        assertThat(Viewer.blank().did("view", 23, home).matches(rule)).isTrue();
        assertThat(Viewer.blank().did("view", 25, home).did("view", 1).matches(rule))
                .isFalse();
    }

    @Test
    void eventsAreCountedAndSummed() {
        Viewer viewer = Viewer.blank()
                .did("finish", 3, "{'played': 700}")
                .did("finish", 2, "{'played': 500}")
                .did("ad", 1, "{'played': 30}");

        assertThat(viewer.matches("(select e from xEvent where e.eventType = 'finish').count() = 2"))
                .isTrue();
        assertThat(viewer.matches("xEvent[eventType = 'finish'].sum(played) = 1200"))
                .isTrue();
        assertThat(viewer.matches("1230 = sum X.played over X from xEvent")).isTrue();
        assertThat(viewer.matches("xEvent.played > 600 and not(xEvent.played > 700)"))
                .isTrue();
        assertThat(viewer.matches("xEvent.max(timestamp) occurs = 1 hour before now"))
                .isTrue();
        assertThat(viewer.matches("xEvent[xEvent[played > ^played].count() = 2].eventType = ['ad']"))
                .isTrue();
    }

    @Test
    void abandoningQualifiesWhenTheDayIsUp() {
        Viewer viewer = Viewer.blank().did("start", 20, "{'show': {'id': 1}}").did("finish", 19, "{'show': {'id': 2}}");
        Instant dayIsUp = NOW.plus(Duration.ofHours(4)).plusMillis(1);

        assertThat(viewer.at(NOW, ABANDONED)).isEqualTo(new Outcome(false, dayIsUp));
        assertThat(viewer.at(dayIsUp, ABANDONED)).isEqualTo(new Outcome(true, null));
        assertThat(viewer.did("finish", 1, "{'show': {'id': 1}}")
                        .at(dayIsUp, ABANDONED)
                        .matches())
                .isFalse();
    }

    @Test
    void absenceCanBeANegatedChain() {
        String rule = chain("A: <start> WHEN(> 1 day before now)") + " and not("
                + chain("A: <start>, B: <finish> WHEN(<= 1 day after A)") + ")";

        assertThat(Viewer.blank().did("start", 30).did("finish", 2).matches(rule))
                .isTrue();
        assertThat(Viewer.blank().did("start", 30).did("finish", 20).matches(rule))
                .isFalse();
    }

    @Test
    void chainNeedsItsStepsInOrderAndAnEventForEach() {
        Viewer viewer = Viewer.blank().did("a", 5).did("b", 4).did("a", 3).did("c", 2);

        assertThat(viewer.matches(chain("A: <a>, B: <b>, C: <c>"))).isTrue();
        assertThat(viewer.matches(chain("A: <c>, B: <a>"))).isFalse();
        assertThat(viewer.matches(chain("A: <b>, B: <b>"))).isFalse();
        assertThat(viewer.matches(chain("A: <a> COUNT(2), B: <c>"))).isTrue();
        assertThat(viewer.matches(chain("A: <a> COUNT(2), B: <b>"))).isFalse();
        assertThat(viewer.matches(chain("A: <a> COUNT(2) WHEN(< 4 hours before now)")))
                .isFalse();
    }

    @Test
    void chainTriesLaterStartsWhenAStepLooksBack() {
        Viewer viewer =
                Viewer.blank().did("a", 9, "{'n': 1}").did("a", 3, "{'n': 2}").did("b", 2, "{'n': 1}");

        assertThat(viewer.matches(chain("A: <a>, B: <b> WHEN(<= 1 hour after A)")))
                .isTrue();
        assertThat(viewer.matches(chain("A: <a>, B: <b> WHERE(n = A.n)"))).isTrue();
        assertThat(viewer.matches(chain("A: <a>, B: <b> WHEN(<= 1 hour after A) WHERE(n = A.n)")))
                .isFalse();
    }

    @Test
    void chainSortsOtherListsByTheirTimeField() {
        Viewer viewer = Viewer.with("{'plans': [{'n': 2, 'at': '2026-02-01'}, {'n': 1, 'at': '2026-01-01'}]}");

        assertThat(viewer.matches("chain(plans, at, [A: WHAT(n = 1), B: WHAT(n = 2) WHEN(<= 1 month after A)])"))
                .isTrue();
        assertThat(viewer.matches("chain(plans, at, [A: WHAT(n = 2), B: WHAT(n = 1)])"))
                .isFalse();
    }

    @Test
    void eventsAreNotLoadedWhenAttributesDecide() {
        Subject subject = new Subject() {
            @Override
            public JsonNode profile() {
                return Json.object().put("age", 17);
            }

            @Override
            public List<Event> events() {
                throw new AssertionError("events were loaded");
            }

            @Override
            public boolean inAudience(String audienceId) {
                return false;
            }
        };

        assertThat(Rule.parse("age >= 18 and xEvent[n = 1]")
                        .evaluate(subject, NOW, ZoneOffset.UTC)
                        .matches())
                .isFalse();
    }
}
