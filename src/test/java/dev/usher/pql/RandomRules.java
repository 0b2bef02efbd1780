package dev.usher.pql;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Supplier;

/** Random rules, and viewers whose times cluster around the clock changes of a few zones. */
final class RandomRules {
    private static final List<String> COMPARISONS = List.of("=", "!=", "<", "<=", ">", ">=");
    private static final List<String> UNITS =
            List.of("millisecond", "second", "minute", "hour", "hour", "day", "day", "week", "month", "year");

    final ZoneId zone;
    final Instant now;

    private final Random random;
    private int variables;

    RandomRules(long seed) {
        random = new Random(new SplittableRandom(seed).nextLong());
        zone = ZoneId.of(pick(
                "UTC", "America/New_York", "Europe/Berlin", "America/Santiago", "Australia/Lord_Howe", "Asia/Kolkata"));
        now = near(Instant.parse(pick(
                "2026-03-08T07:00:00Z",
                "2026-03-29T01:00:00Z",
                "2026-04-04T15:00:00Z",
                "2026-09-06T04:00:00Z",
                "2026-11-01T06:00:00Z",
                "2026-12-31T23:00:00Z",
                "2028-02-29T12:00:00Z")));
    }

    Viewer viewer() {
        Viewer viewer = Viewer.with("{'seen': '%s', 'due': '%s', 'n': %d}"
                .formatted(near(now), LocalDate.ofInstant(near(now), zone), random.nextInt(13)));
        for (int i = random.nextInt(9); i > 0; i--) {
            viewer.did(pick("a", "b", "B", "c", ""), near(now), "{'n': %d}".formatted(random.nextInt(3)));
        }
        return viewer;
    }

    String rule() {
        return rule(2);
    }

    private String rule(int depth) {
        String v = "v" + variables++;
        return switch (random.nextInt(depth == 0 ? 11 : 16)) {
            case 0 -> timeTest(pick("seen", "due", "xEvent.timestamp"), pick("seen", "due"));
            case 1 -> "now occurs " + when(() -> pick("seen", "due"));
            case 2 ->
                pick(
                                "currentMonth()",
                                "currentYear()",
                                "currentDayOfMonth()",
                                "now.getDayOfMonth()",
                                "tomorrow.getMonth()")
                        + " " + pick(COMPARISONS) + " " + pick("n", "due.getDayOfMonth()", "seen.getYear()");
            case 3 ->
                "(" + pick("select ", "exists ", "forall ") + v + " from xEvent where " + itemTest(v + ".", "seen", 2)
                        + ")";
            case 4 ->
                "xEvent[" + itemTest("", "^due", 2) + "]." + pick("count()", "sum(n)", "max(n)", "head().n") + " "
                        + pick(COMPARISONS) + " 1";
            case 5 -> "(sum " + v + ".n over " + v + " from xEvent where " + itemTest(v + ".", "due", 1) + ") > 1";
            case 6 ->
                "(exists " + v + " from xEvent where " + itemTest(v + ".", "seen", 1)
                        + " and not(exists f from xEvent where " + itemTest("f.", v + ".timestamp", 2) + "))";
            case 7 ->
                "chain(xEvent, timestamp, [A: WHAT(" + typeTest("") + ") WHEN(" + when(this::period) + "), B: WHAT("
                        + typeTest("") + ") WHEN(" + when(() -> pick("A", period())) + ") COUNT(" + pick("1", "2")
                        + ")])";
            case 8 -> "xEvent[" + itemTest("", "$1.seen", 1) + "][" + itemTest("", "$1.seen", 1) + "]";
            case 9 ->
                "xEvent[" + typeTest("") + " and xEvent[" + itemTest("", pick("^timestamp", "^^seen"), 1)
                        + "].count() > n]";
            case 10 -> "xEvent" + pick(".exists(", ".topN(timestamp, 2).exists(") + itemTest("", "^seen", 1) + ")";
            case 11 -> "not(" + rule(depth - 1) + ")";
            case 12 -> "if(" + rule(depth - 1) + ", " + rule(depth - 1) + ", " + rule(depth - 1) + ")";
            case 13 -> "(let " + v + " = " + rule(depth - 1) + " in (" + rule(depth - 1) + " or " + v + "))";
            default -> "(" + rule(depth - 1) + pick(" and ", " or ") + rule(depth - 1) + ")";
        };
    }

    private String itemTest(String item, String otherTime, int depth) {
        return switch (random.nextInt(depth == 0 ? 3 : 8)) {
            case 0 -> typeTest(item);
            case 1, 2 -> timeTest(item + "timestamp", otherTime);
            case 3 -> "not(" + itemTest(item, otherTime, depth - 1) + ")";
            case 4 -> "(" + itemTest(item, otherTime, depth - 1) + " or " + timeTest("$1.seen", "$1.due") + ")";
            case 5 -> "(" + itemTest(item, otherTime, depth - 1) + " or " + typeTest(item) + ")";
            default -> itemTest(item, otherTime, depth - 1) + " and " + typeTest(item);
        };
    }

    private String typeTest(String item) {
        return pick(
                        "%s = 'a'",
                        "'b' = %s",
                        "%s in ['a', 'c']",
                        "%s.equals('b', false)",
                        "%s.equals('B', 'c')",
                        "%s != 'a'",
                        "%s notIn ['c']")
                .formatted(item + "eventType");
    }

    private String timeTest(String time, String otherTime) {
        String present = pick("now", "today", "tomorrow");
        return switch (random.nextInt(8)) {
            case 0 -> time + " " + pick(COMPARISONS) + " " + present;
            case 1 -> present + " " + pick(COMPARISONS) + " " + time;
            case 2 -> "today occurs " + when(() -> time);
            default -> time + " occurs " + when(() -> random.nextInt(4) == 0 ? otherTime : period());
        };
    }

    private String when(Supplier<String> time) {
        return switch (random.nextInt(7)) {
            case 0 -> pick("on ", "before ", "after ", "from ") + time.get();
            case 1 -> "between " + time.get() + " and " + time.get();
            default ->
                pick(COMPARISONS) + " " + random.nextInt(4) + " " + pick(UNITS)
                        + pick(" before ", " before ", " after ") + time.get();
        };
    }

    private String period() {
        return pick("now", "now", "today", "yesterday", pick("this ", "last ", "next ") + pick(UNITS));
    }

    private Instant near(Instant instant) {
        long reach = pick(List.of(
                        Duration.ofSeconds(3),
                        Duration.ofMinutes(9),
                        Duration.ofHours(3),
                        Duration.ofDays(3),
                        Duration.ofDays(40)))
                .toMillis();
        return instant.plusMillis(random.nextLong(-reach, reach / 2));
    }

    private String pick(String... choices) {
        return pick(List.of(choices));
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
