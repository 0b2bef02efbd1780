package dev.usher.pql;

import dev.usher.pql.Expr.Period;
import java.time.LocalDate;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of time one unit long, in epoch milliseconds: an instant, a date or a calendar period.
 *
 * @param end the first millisecond after it
 * @param moving the period it stands for, if it moves with the present
 */
record Span(Unit unit, long start, long end, @Nullable Period moving) {
    enum Edge {
        START,
        END
    }

    static Span instant(long millis) {
        return new Span(Unit.MILLISECOND, millis, millis + 1, null);
    }

    static Span day(LocalDate date, ZoneId zone) {
        long start = date.atStartOfDay(zone).toEpochSecond() * 1000;
        return new Span(Unit.DAY, start, Unit.DAY.start(start, 1, zone), null);
    }

    /** Its edges must be read through {@link #reaches}, which notes when they will have moved enough to matter. */
    static Span moving(Run run, Period period) {
        Unit unit = period.unit();
        return new Span(
                unit,
                unit.start(run.now, period.offset(), run.zone),
                unit.start(run.now, period.offset() + 1, run.zone),
                period);
    }

    /** The period as an ordinary value, which is good until the present period ends. */
    static Span fixed(Run run, Period period) {
        run.changesAt(period.unit().start(run.now, 1, run.zone));
        Span span = moving(run, period);
        return new Span(span.unit, span.start, span.end, null);
    }

    long at(Edge edge) {
        return edge == Edge.START ? start : end;
    }

    /** Whether the edge is at or after the instant. Edges only move forward, so a yes is final. */
    boolean reaches(Run run, Edge edge, long instant) {
        if (at(edge) >= instant) {
            return true;
        }
        if (moving != null) {
            int periodsAhead = moving.offset() + (edge == Edge.START ? 0 : 1);
            run.changesAt(unit.start(instant - 1, 1 - periodsAhead, run.zone));
        }
        return false;
    }
}
