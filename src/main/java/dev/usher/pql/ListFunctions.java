package dev.usher.pql;

import dev.usher.pql.Comparisons.Rank;
import dev.usher.pql.Expr.Call;
import dev.usher.pql.Expr.ListOf;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Membership, sets and aggregates. */
final class ListFunctions {
    private ListFunctions() {}

    /** {@code in} and {@code notIn}, which are both false when either side is missing. */
    static Code membership(Call call, Code candidate, Code list) {
        boolean wanted = call.fn() == Fn.IN;
        Set<Object> constants = call.arg(1) instanceof ListOf items
                ? items.constants().map(HashSet::new).orElse(null)
                : null;
        return run -> {
            run.spend(1);
            Object members = list.value(run);
            if (members == null) {
                return false;
            }
            for (Object item : candidate.items(run)) {
                boolean found = constants == null || Times.isInstant(item)
                        ? includes(run, Values.list(members), item)
                        : constants.contains(Values.key(run, item));
                if (found == wanted) {
                    return true;
                }
            }
            return false;
        };
    }

    static boolean includes(Run run, List<?> items, Object wanted) {
        for (Object item : items) {
            run.spend(1);
            if (Comparisons.equal(run, item, wanted)) {
                return true;
            }
        }
        return false;
    }

    static List<Object> distinct(Run run, @Nullable Object list) {
        return new ArrayList<>(byKey(run, list).values());
    }

    static List<Object> intersection(Run run, @Nullable Object left, @Nullable Object right) {
        Map<Object, Object> shared = byKey(run, left);
        shared.keySet().retainAll(byKey(run, right).keySet());
        return new ArrayList<>(shared.values());
    }

    static boolean subset(Run run, @Nullable Object part, @Nullable Object whole) {
        return part != null
                && whole != null
                && byKey(run, whole).keySet().containsAll(byKey(run, part).keySet());
    }

    private static Map<Object, Object> byKey(Run run, @Nullable Object list) {
        Map<Object, Object> items = new LinkedHashMap<>();
        for (Object item : Values.list(list)) {
            items.putIfAbsent(Values.key(run, item), item);
        }
        return items;
    }

    /** A running sum, average, minimum or maximum. Values that it cannot use are passed over. */
    static final class Aggregate {
        private final Fn fn;
        private double sum;
        private long count;
        private @Nullable Object best;
        private @Nullable Rank bestRank;

        Aggregate(Fn fn) {
            this.fn = fn;
        }

        void add(Run run, @Nullable Object value) {
            run.spend(1);
            if (value instanceof List<?> items) {
                items.forEach(item -> add(run, item));
            } else if (fn == Fn.MIN || fn == Fn.MAX) {
                Rank rank = Rank.of(run, value);
                if (rank != null && (bestRank == null || (rank.compareTo(run, bestRank) > 0) == (fn == Fn.MAX))) {
                    best = value;
                    bestRank = rank;
                }
            } else if (value instanceof Number number) {
                sum += number.doubleValue();
                count++;
            }
        }

        @Nullable
        Object result() {
            return switch (fn) {
                case SUM -> Values.number(sum);
                case AVERAGE -> count == 0 ? null : Values.number(sum / count);
                default -> best;
            };
        }
    }
}
