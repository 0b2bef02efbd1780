package dev.usher.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The table of results. */
final class Report {
    private final List<String> rows = new ArrayList<>();

    private boolean anyFailed;

    /** A failed check ends its own measurement, and no other. */
    void attempt(String work, Runnable measurement) {
        try {
            measurement.run();
        } catch (RuntimeException e) {
            anyFailed = true;
            add(work, "Failed: " + e, "", false);
        }
    }

    boolean anyFailed() {
        return anyFailed;
    }

    void add(String work, String result, String target, boolean met) {
        rows.add("| " + String.join(" | ", work, result, target, met ? "yes" : "**no**") + " |");
        System.err.println(rows.get(rows.size() - 1));
    }

    void ratio(String work, double rate, double otherRate, double target) {
        add(
                work,
                text("%,.0f/s against %,.0f/s: %.2f×", rate, otherRate, rate / otherRate),
                "≥ " + text("%s", target).replace(".0", "") + "×",
                rate / otherRate >= target);
    }

    void atMost(String work, double value, String unit, int target) {
        add(work, text("%,.0f %s", value, unit), text("≤ %,d %s", target, unit), value <= target);
    }

    static String text(String format, Object... values) {
        return String.format(Locale.ROOT, format, values);
    }

    String table(String store, int runs) {
        return text(
                "%n%s, %d cores, %s %s, Java %s; medians of %d runs.%n%n| Work | Result | Target | Met |%n|---|---|---|---|%n%s",
                store,
                Runtime.getRuntime().availableProcessors(),
                System.getProperty("os.name"),
                System.getProperty("os.arch"),
                System.getProperty("java.version"),
                runs,
                String.join(System.lineSeparator(), rows));
    }
}
