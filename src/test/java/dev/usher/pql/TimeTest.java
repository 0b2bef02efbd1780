package dev.usher.pql;

import static dev.usher.pql.Viewer.NOW;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.ZoneId;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimeTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            # when                                   | first inside             | first outside
            today                                    | 2026-04-15T00:00:00Z     | 2026-04-16T00:00:00Z
            yesterday                                | 2026-04-14T00:00:00Z     | 2026-04-15T00:00:00Z
            on tomorrow                              | 2026-04-16T00:00:00Z     | 2026-04-17T00:00:00Z
            last hour                                | 2026-04-15T11:00:00Z     | 2026-04-15T12:00:00Z
            this week                                | 2026-04-13T00:00:00Z     | 2026-04-20T00:00:00Z
            last month                               | 2026-03-01T00:00:00Z     | 2026-04-01T00:00:00Z
            next year                                | 2027-01-01T00:00:00Z     | 2028-01-01T00:00:00Z
            this decade                              | 2020-01-01T00:00:00Z     | 2030-01-01T00:00:00Z
            last century                             | 1900-01-01T00:00:00Z     | 2000-01-01T00:00:00Z
            this millennium                          | 2000-01-01T00:00:00Z     | 3000-01-01T00:00:00Z
            on date(2026, 2, 28)                     | 2026-02-28T00:00:00Z     | 2026-03-01T00:00:00Z
            between "2026-01-01" and yesterday       | 2026-01-01T00:00:00Z     | 2026-04-15T00:00:00Z
            before today                             |                          | 2026-04-15T00:00:00Z
            after today                              | 2026-04-16T00:00:00Z     |
            from today                               | 2026-04-15T00:00:00Z     |
            <= 24 hours before now                   | 2026-04-14T12:00:00Z     | 2026-04-15T12:05:00.001Z
            < 1 day before now                       | 2026-04-14T12:00:00.001Z | 2026-04-15T12:05:00.001Z
            > 3 days before now                      |                          | 2026-04-12T12:00:00Z
            >= 1 month before now                    |                          | 2026-03-15T12:00:00.001Z
            = 3 hours before now                     | 2026-04-15T08:00:00.001Z | 2026-04-15T09:00:00.001Z
            != 0 hours before now                    |                          | 2026-04-15T11:00:00.001Z
            <= 2 weeks after now                     | 2026-04-15T12:00:00Z     | 2026-04-29T12:00:00.001Z
            <= 90 minutes from now                   | 2026-04-15T12:00:00Z     | 2026-04-15T13:30:00.001Z
            = 3 days before today                    | 2026-04-12T00:00:00Z     | 2026-04-13T00:00:00Z
            <= 3 days before today                   | 2026-04-12T00:00:00Z     | 2026-04-16T00:00:00Z
            >= 18 years before today                 |                          | 2008-04-16T00:00:00Z
            < 2 hours after yesterday                | 2026-04-15T00:00:00Z     | 2026-04-15T02:00:00Z
            <= 1 day after date(2026, 1, 1)          | 2026-01-01T00:00:00Z     | 2026-01-03T00:00:00Z
            <= 1 hour before "2026-01-01T10:00:00Z"  | 2026-01-01T09:00:00Z     | 2026-01-01T10:00:00.001Z
            """)
    void coversExactly(String when, @Nullable Instant firstInside, @Nullable Instant firstOutside) {
        if (firstInside != null) {
            assertThat(occurs(firstInside, when)).isTrue();
            assertThat(occurs(firstInside.minusMillis(1), when)).isFalse();
        }
        if (firstOutside != null) {
            assertThat(occurs(firstOutside.minusMillis(1), when)).isTrue();
            assertThat(occurs(firstOutside, when)).isFalse();
        }
    }

    private static boolean occurs(Instant time, String when) {
        return Viewer.with("{'t': '" + time + "'}").matches("t occurs " + when);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            # rule                                             | matches | next change
            past occurs <= 3 hours before now                  | true    | 2026-04-15T13:00:00.001Z
            past occurs > 1 day before now                     | false   | 2026-04-16T10:00:00.001Z
            past occurs <= 1 hour before now                   | false   |
            past occurs this week                              | true    | 2026-04-20T00:00:00Z
            past occurs last month                             | false   | 2026-05-01T00:00:00Z
            past occurs this second                            | false   |
            due occurs this second                             | false   | 2026-06-01T00:00:00Z
            due occurs <= 7 days after today                   | false   | 2026-05-25T00:00:00Z
            due > now                                          | true    | 2026-06-01T00:00:00Z
            now > due                                          | false   | 2026-06-01T00:00:00.001Z
            now >= past                                        | true    |
            due = today                                        | false   | 2026-06-01T00:00:00Z
            now occurs between past and due                    | true    | 2026-06-02T00:00:00Z
            now occurs < 3 hours after past                    | true    | 2026-04-15T13:00:00Z
            currentMonth() = 4                                 | true    | 2026-05-01T00:00:00Z
            past occurs today and gone = 1                     | false   |
            past occurs before due                             | true    |
            gone occurs today or word occurs before now        | false   |
            """)
    void nextChangeIsWhenTheAnswerTurns(String rule, boolean matches, @Nullable Instant next) {
        Viewer viewer = Viewer.with("{'past': '2026-04-15T10:00:00Z', 'due': '2026-06-01', 'word': '2026-99-99'}");

        assertThat(viewer.at(NOW, rule)).isEqualTo(new Outcome(matches, next));
    }

    @Test
    void fiveSecondWindowLapsesWithItsNewestEvent() {
        String rule = "xEvent[timestamp occurs <= 5 seconds before now]";
        Viewer viewer = Viewer.blank().did("tap", NOW.minusSeconds(3), "{}").did("tap", NOW, "{}");

        assertThat(viewer.at(NOW, rule)).isEqualTo(new Outcome(true, NOW.plusMillis(5001)));
        assertThat(viewer.at(NOW.plusMillis(5001), rule)).isEqualTo(new Outcome(false, null));
    }

    @Test
    void daysFollowTheZoneThroughAClockChangeAndHoursDoNot() {
        Viewer viewer = Viewer.with("{'t': '2026-03-28T12:00:00'}");
        Instant now = Instant.parse("2026-03-28T12:00:00Z");
        Function<String, Instant> end = when -> Rule.parse("t occurs " + when)
                .evaluate(viewer, now, ZoneId.of("Europe/Berlin"))
                .nextChange();

        assertThat(end.apply("< 1 day before now")).isEqualTo("2026-03-29T10:00:00Z");
        assertThat(end.apply("< 24 hours before now")).isEqualTo("2026-03-29T11:00:00Z");
        assertThat(end.apply("today")).isEqualTo("2026-03-28T23:00:00Z");
        assertThat(end.apply("this week")).isEqualTo("2026-03-29T22:00:00Z");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "'2026-04-15'",
                "'2026-04-15 08:00:00'",
                "'2026-04-14T23:00:00-0200'",
                "1776254400000",
                "['x', '2026-04-15']"
            })
    void attributesMayHoldTimesInSeveralForms(String time) {
        assertThat(Viewer.with("{'t': " + time + "}").matches("t occurs today")).isTrue();
    }
}
