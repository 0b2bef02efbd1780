package dev.usher.pql;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Equality and order. Nothing holds of a missing value, and a list against a single value means any of its items. */
final class Comparisons {
    private static final int UNORDERED = Integer.MIN_VALUE;

    private Comparisons() {}

    static boolean holds(Run run, Fn comparison, @Nullable Object left, @Nullable Object right) {
        run.spend(1);
        if (left == null || right == null) {
            return false;
        }
        if (left instanceof String && right instanceof String && !comparison.isOrdering()) {
            return equal(run, left, right) == (comparison == Fn.EQUAL);
        }
        boolean wholeLists = !comparison.isOrdering() && left instanceof List<?> && right instanceof List<?>;
        if (!wholeLists && left instanceof List<?> items) {
            for (Object item : items) {
                if (holds(run, comparison, item, right)) {
                    return true;
                }
            }
            return false;
        }
        if (!wholeLists && right instanceof List<?>) {
            return holds(run, comparison.mirrored(), right, left);
        }
        if (!comparison.isOrdering()) {
            return equal(run, left, right) == (comparison == Fn.EQUAL);
        }
        int order = order(run, left, right);
        return order != UNORDERED
                && switch (comparison) {
                    case LESS -> order < 0;
                    case AT_MOST -> order <= 0;
                    case GREATER -> order > 0;
                    default -> order >= 0;
                };
    }

    static boolean equal(Run run, Object left, @Nullable Object right) {
        if (right == null) {
            return false;
        }
        if (left instanceof String a && right instanceof String b) {
            run.spend(2 + a.length() / 256 + b.length() / 256);
            return a.equals(b);
        }
        if (Times.isInstant(left) || Times.isInstant(right)) {
            return order(run, left, right) == 0;
        }
        return Values.key(run, left).equals(Values.key(run, right));
    }

    private static int order(Run run, Object left, Object right) {
        if (left instanceof Number a && right instanceof Number b) {
            return order(a, b);
        }
        boolean texts = left instanceof String && right instanceof String;
        if (texts || Times.isInstant(left) || Times.isInstant(right)) {
            long a = Times.millis(run, left);
            long b = a == Times.NONE ? Times.NONE : Times.millis(run, right);
            if (b != Times.NONE) {
                return Long.compare(a, b);
            }
        }
        return texts ? order(run, (String) left, (String) right) : UNORDERED;
    }

    private static int order(Number a, Number b) {
        return a instanceof Long x && b instanceof Long y
                ? x.compareTo(y)
                : Double.compare(a.doubleValue(), b.doubleValue());
    }

    private static int order(Run run, String a, String b) {
        run.spend(1 + Math.min(a.length(), b.length()) / 256);
        return a.compareTo(b);
    }

    /** A value's place in the one total order used for ranking: numbers, then times, then other text. */
    record Rank(int kind, double number, String text) {
        /** Null for a value that has no order. */
        static @Nullable Rank of(Run run, @Nullable Object value) {
            if (value instanceof Number number) {
                return new Rank(0, number.doubleValue(), "");
            }
            long time = value instanceof String || Times.isInstant(value) ? Times.millis(run, value) : Times.NONE;
            if (time != Times.NONE) {
                return new Rank(1, (double) time, "");
            }
            return value instanceof String text ? new Rank(2, 0, text) : null;
        }

        int compareTo(Run run, Rank other) {
            int order = kind == other.kind ? Double.compare(number, other.number) : kind - other.kind;
            return order == 0 ? order(run, text, other.text) : order;
        }
    }
}
