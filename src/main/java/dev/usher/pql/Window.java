package dev.usher.pql;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Json;
import dev.usher.pql.Expr.Distance;
import dev.usher.pql.Expr.Field;
import dev.usher.pql.Expr.Occurs;
import dev.usher.pql.Expr.Period;
import dev.usher.pql.Expr.Ref;
import dev.usher.pql.Expr.Relation;
import dev.usher.xdm.Event;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The conditions of a {@link Sieve} that time can change. Entries are put to the rule's own code, so the answers and the
 * next change are those of a plain evaluation. Of a window that ends with the present, only the edges need that.
 */
final class Window {
    private static final ObjectNode NO_FIELDS = Json.object();
    private static final long CLOCK_CHANGE_MILLIS = Duration.ofHours(25).toMillis();
    private static final long MONTH_END_MILLIS = Duration.ofDays(5).toMillis();

    private final int slot;
    private final @Nullable Code test;
    private final @Nullable Occurs trailing;

    /** Entries from one index up to another. */
    interface Stretches {
        void accept(int from, int to);
    }

    Window(List<Expr> conditions, int slot, Compiler compiler) {
        this.slot = slot;
        this.test = conditions.isEmpty() ? null : compiler.all(conditions, slot + 1);
        this.trailing = conditions.size() == 1 && conditions.get(0) instanceof Occurs occurs && isTrailing(occurs, slot)
                ? occurs
                : null;
    }

    static boolean readsOnlyTheTimestamp(Expr condition, int slot) {
        List<Expr> nodes = condition.nodes();
        return nodes.stream()
                        .filter(node -> node instanceof Ref ref && ref.slot() == slot)
                        .count()
                == nodes.stream().filter(node -> isTimestamp(node, slot)).count();
    }

    private static boolean isTimestamp(Expr expr, int slot) {
        return expr instanceof Field field
                && field.name().equals(Expr.TIMESTAMP)
                && field.object() instanceof Ref ref
                && ref.slot() == slot;
    }

    /** Such as {@code <= 3 days before now} and {@code this week}. */
    private static boolean isTrailing(Occurs occurs, int slot) {
        if (!isTimestamp(occurs.subject(), slot) || !(occurs.times().get(0) instanceof Period period)) {
            return false;
        }
        Distance distance = occurs.distance();
        return distance == null
                ? occurs.relation() == Relation.ON && period.offset() == 0
                : occurs.relation() == Relation.BEFORE
                        && Period.isNow(period)
                        && (distance.comparison() == Fn.LESS || distance.comparison() == Fn.AT_MOST);
    }

    boolean holdsAny(Run run, Series series) {
        int oldest = trailing == null ? 0 : series.countBefore(start(run, trailing) - slack(run, trailing));
        for (int i = series.size() - 1; i >= oldest; i--) {
            if (holds(run, series.time(i))) {
                return true;
            }
        }
        return false;
    }

    /** Hands over the entries that are in the window, oldest first. */
    void forEachStretch(Run run, Series series, Stretches inside) {
        if (test == null) {
            inside.accept(0, series.size());
        } else if (trailing == null) {
            testEach(run, series, 0, series.size(), inside);
        } else {
            long start = start(run, trailing);
            long slack = slack(run, trailing);
            int firstSure = series.countBefore(start + slack + 1);
            // The first of the sure ones to leave sets the next change, so they are tested all the same.
            int untested =
                    firstSure == series.size() ? firstSure : series.countBefore(series.time(firstSure) + slack + 1);
            int future = Math.max(untested, series.countBefore(run.now + 1));
            testEach(run, series, series.countBefore(start - slack), untested, inside);
            inside.accept(untested, future);
            testEach(run, series, future, series.size(), inside);
        }
    }

    private void testEach(Run run, Series series, int from, int to, Stretches inside) {
        for (int i = from; i < to; i++) {
            if (holds(run, series.time(i))) {
                inside.accept(i, i + 1);
            }
        }
    }

    private boolean holds(Run run, long time) {
        run.spend(1);
        run.bind(slot, new Event("", "", Instant.ofEpochMilli(time), NO_FIELDS));
        return test == null || test.holds(run);
    }

    private static long start(Run run, Occurs occurs) {
        Distance distance = occurs.distance();
        return distance == null
                ? ((Period) occurs.times().get(0)).unit().start(run.now, 0, run.zone)
                : distance.unit().add(run.now, -distance.amount(), run.zone);
    }

    /** How far clock changes and months of unequal length can put the window's edge from {@link #start}. */
    private static long slack(Run run, Occurs occurs) {
        Distance distance = occurs.distance();
        if (distance == null || distance.unit().compareTo(Unit.DAY) < 0) {
            return 0;
        }
        if (distance.unit().compareTo(Unit.MONTH) >= 0) {
            return MONTH_END_MILLIS;
        }
        return run.zone.getRules().isFixedOffset() ? 0 : CLOCK_CHANGE_MILLIS;
    }
}
