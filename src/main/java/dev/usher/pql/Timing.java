package dev.usher.pql;

import static java.util.Objects.requireNonNull;

import dev.usher.pql.Expr.Distance;
import dev.usher.pql.Expr.Occurs;
import dev.usher.pql.Expr.Period;
import dev.usher.pql.Expr.Relation;
import dev.usher.pql.Span.Edge;
import dev.usher.xdm.Event;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The meaning of {@code occurs}, and of comparisons with the present. Each test is put as "has this edge reached that
 * fixed instant?", so that {@link Span#reaches} can say exactly when the answer will change.
 */
final class Timing {
    /** Stands for the present as the subject of {@code occurs}. */
    private static final long NOW = Long.MAX_VALUE;

    private static final Period PRESENT = new Period(Unit.MILLISECOND, 0);
    private static final long SKEW_MILLIS = Event.MAX_CLOCK_SKEW.toMillis();

    private Timing() {}

    static Code occurs(Occurs occurs, Compiler compiler, int depth) {
        Code subject = Period.isNow(occurs.subject()) ? null : compiler.value(occurs.subject(), depth);
        Code from = time(occurs.times().get(0), compiler, depth);
        Code to = occurs.relation() == Relation.BETWEEN ? time(occurs.times().get(1), compiler, depth) : null;
        return run -> {
            run.spend(1);
            Span first = Times.span(run, from.value(run));
            Span last = to == null ? first : Times.span(run, to.value(run));
            if (first == null || last == null) {
                return false;
            }
            return subject == null
                    ? holds(run, occurs, NOW, first, last)
                    : anyOccurs(run, occurs, subject.value(run), first, last);
        };
    }

    /** {@code value comparison period}, where the period stands for its start. */
    static Code comparison(Code value, Fn comparison, Period period, Compiler compiler) {
        Code present = compiler.once(run -> Span.moving(run, period));
        return run -> {
            Span span = (Span) requireNonNull(present.value(run));
            for (Object item : value.items(run)) {
                run.spend(1);
                long time = Times.millis(run, item);
                if (time != Times.NONE
                        && new Gap(run, time, 1, span, Edge.START, Unit.MILLISECOND, 0).is(comparison.mirrored())) {
                    return true;
                }
            }
            return false;
        };
    }

    private static Code time(Expr time, Compiler compiler, int depth) {
        return time instanceof Period period
                ? compiler.once(run -> Span.moving(run, period))
                : compiler.value(time, depth);
    }

    private static boolean anyOccurs(Run run, Occurs occurs, @Nullable Object subject, Span first, Span last) {
        if (subject instanceof List<?> items) {
            for (int i = items.size() - 1; i >= 0; i--) {
                run.spend(1);
                if (anyOccurs(run, occurs, items.get(i), first, last)) {
                    return true;
                }
            }
            return false;
        }
        long time = Times.millis(run, subject);
        return time != Times.NONE && holds(run, occurs, time, first, last);
    }

    private static boolean holds(Run run, Occurs occurs, long time, Span first, Span last) {
        Distance distance = occurs.distance();
        if (distance != null) {
            return gap(run, time, first, distance.unit(), occurs.relation() == Relation.BEFORE)
                    .is(distance);
        }
        return switch (occurs.relation()) {
            case BEFORE -> precedes(run, time, first, Edge.START);
            case FROM -> !precedes(run, time, first, Edge.START);
            case AFTER -> !precedes(run, time, first, Edge.END);
            case ON, BETWEEN -> !precedes(run, time, first, Edge.START) && precedes(run, time, last, Edge.END);
        };
    }

    private static boolean precedes(Run run, long time, Span span, Edge edge) {
        return time == NOW
                ? !Span.moving(run, PRESENT).reaches(run, Edge.START, span.at(edge))
                : span.reaches(run, edge, time + 1);
    }

    /**
     * Days before a date are counted between dates, and likewise for other periods; a smaller unit is measured from
     * the period's nearer edge. The side that does not move is the one shifted, because the present less a month
     * would not move steadily forward.
     */
    private static Gap gap(Run run, long time, Span anchor, Unit unit, boolean before) {
        Unit grain = unit.compareTo(anchor.unit()) >= 0 ? anchor.unit() : Unit.MILLISECOND;
        Edge edge = before || grain == anchor.unit() ? Edge.START : Edge.END;
        if (anchor.moving() != null) {
            long skew = before && anchor.unit() == Unit.MILLISECOND ? SKEW_MILLIS : 0;
            return new Gap(run, grain.start(time, 0, run.zone), before ? 1 : -1, anchor, edge, grain, skew);
        }
        Span subject =
                time == NOW ? Span.moving(run, new Period(grain, 0)) : Span.instant(grain.start(time, 0, run.zone));
        return new Gap(run, anchor.at(edge), before ? -1 : 1, subject, Edge.START, grain, 0);
    }

    /**
     * The way from a fixed instant to an edge, forward in time if the sign is 1 and backward if it is -1.
     *
     * @param skew by how much a gap may be negative and still count as none
     */
    private record Gap(Run run, long from, int sign, Span to, Edge edge, Unit grain, long skew) {
        boolean is(Distance distance) {
            long amount = distance.amount();
            Unit unit = distance.unit();
            return switch (distance.comparison()) {
                case LESS -> !atLeast(amount, unit) && atLeast(0, unit);
                case AT_MOST -> !moreThan(amount, unit) && atLeast(0, unit);
                case GREATER -> moreThan(amount, unit);
                case AT_LEAST -> atLeast(amount, unit);
                case EQUAL -> atLeast(amount, unit) && !atLeast(amount + 1, unit);
                default -> atLeast(0, unit) && (!atLeast(amount, unit) || atLeast(amount + 1, unit));
            };
        }

        /** Compares the gap, which may be negative, with none. */
        boolean is(Fn comparison) {
            return switch (comparison) {
                case LESS -> !atLeast(0, grain);
                case AT_MOST -> !moreThan(0, grain);
                case GREATER -> moreThan(0, grain);
                case AT_LEAST -> atLeast(0, grain);
                default -> (atLeast(0, grain) && !moreThan(0, grain)) == (comparison == Fn.EQUAL);
            };
        }

        private boolean atLeast(long amount, Unit unit) {
            return gotTo(amount == 0 ? from - skew : shifted(amount, unit));
        }

        private boolean moreThan(long amount, Unit unit) {
            return gotTo(shifted(amount, unit) + sign);
        }

        private boolean gotTo(long instant) {
            return sign > 0 ? to.reaches(run, edge, instant) : !to.reaches(run, edge, instant + 1);
        }

        private long shifted(long amount, Unit unit) {
            return grain.start(unit.add(from, sign * amount, run.zone), 0, run.zone);
        }
    }
}
