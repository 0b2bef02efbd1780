package dev.usher.console.audiences;

import static dev.usher.console.Suggestions.SESSION;

import java.util.List;

/** The words of the builder's menus, each with the PQL that it stands for. */
final class Choices {

    private static final String QUALITY = "mediaReporting.qoeDataDetails.";
    private static final String CLOSED = "eventType = \"media.sessionComplete\"";
    private static final String PLAYED = SESSION + "timePlayed > 0";

    private Choices() {}

    enum Match {
        ALL,
        ANY,
        NONE
    }

    enum Action {
        WATCH("watch something", CLOSED, PLAYED),
        FINISH("finish something", CLOSED, SESSION + "isCompleted = true"),
        ABANDON("stop part-way", CLOSED, PLAYED, "not(" + SESSION + "isCompleted = true)"),
        START("start something", "eventType = \"media.sessionStart\""),
        FINISH_AD(
                "watch an ad to its end",
                "eventType = \"media.adComplete\"",
                "mediaReporting.advertisingDetails.isCompleted = true"),
        BUFFER("hit buffering", CLOSED, QUALITY + "bufferCount > 0"),
        FAIL("hit a player error", CLOSED, QUALITY + "errorCount > 0"),
        VIEW_PAGE("view a page", "eventType = \"web.webpagedetails.pageViews\""),
        ANYTHING("send any event");

        public final String label;
        final List<String> tests;

        Action(String label, String... tests) {
            this.label = label;
            this.tests = List.of(tests);
        }
    }

    enum Comparison {
        AT_LEAST("at least", ">="),
        AT_MOST("at most", "<="),
        EXACTLY("exactly", "=");

        public final String label;
        final String symbol;

        Comparison(String label, String symbol) {
            this.label = label;
            this.symbol = symbol;
        }
    }

    /** Each pattern follows a list of events, and takes a comparison such as {@code >= 3}. */
    enum Measure {
        TIMES("times", ".count() %s"),
        MINUTES("minutes played", ".sum(" + SESSION + "timePlayed) / 60 %s"),
        TITLES("different titles", ".map(" + SESSION + "name).distinct().count() %s"),
        EPISODES(
                "episodes of one show",
                ".groupBy(" + SESSION + "show)\n.exists((show, seen) => seen.map(" + SESSION
                        + "name).distinct().count() %s)"),
        BUFFERING("seconds of buffering", ".sum(" + QUALITY + "bufferTime) %s");

        public final String label;
        final String pattern;

        Measure(String label, String pattern) {
            this.label = label;
            this.pattern = pattern;
        }
    }

    enum Period {
        MINUTES,
        HOURS,
        DAYS,
        WEEKS,
        MONTHS
    }

    /** What a test needs to be given. */
    enum Takes {
        VALUE,
        TEXT,
        NUMBER,
        DAYS,
        NOTHING
    }

    /** Each pattern takes the field and the value. "Is not" is a {@code not}, so that it holds for a missing field. */
    enum Operator {
        IS("is", Takes.VALUE, "%s %s"),
        IS_NOT("is not", Takes.VALUE, "not(%s %s)"),
        CONTAINS("contains", Takes.TEXT, "%s.contains(%s, false)"),
        STARTS_WITH("starts with", Takes.TEXT, "%s.startsWith(%s, false)"),
        AT_LEAST("is at least", Takes.NUMBER, "%s >= %s"),
        AT_MOST("is at most", Takes.NUMBER, "%s <= %s"),
        RECENT("is within (days)", Takes.DAYS, "%s occurs <= %s days before now"),
        OLDER("is older than (days)", Takes.DAYS, "%s occurs > %s days before now"),
        KNOWN("is known", Takes.NOTHING, "%s.isNotNull()"),
        UNKNOWN("is not known", Takes.NOTHING, "%s.isNull()");

        public final String label;
        public final Takes takes;
        final String pattern;

        Operator(String label, Takes takes, String pattern) {
            this.label = label;
            this.takes = takes;
            this.pattern = pattern;
        }
    }
}
