package dev.usher.pql;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The functions that need only the values of their arguments. */
final class Functions {
    private Functions() {}

    static Code compile(Fn fn, Code[] args) {
        return run -> {
            run.spend(1);
            Object first = args.length > 0 ? args[0].value(run) : null;
            Object second = args.length > 1 ? args[1].value(run) : null;
            return fn == Fn.DATE
                    ? date(run, Times.date(first, second, args[2].value(run)))
                    : apply(run, fn, first, second);
        };
    }

    private static @Nullable Object apply(Run run, Fn fn, @Nullable Object first, @Nullable Object second) {
        return switch (fn) {
            case ADD, SUBTRACT, MULTIPLY, DIVIDE, REMAINDER -> arithmetic(run, fn, first, second);
            case IN_SEGMENT -> run.inAudience(String.valueOf(first));
            case CURRENT_YEAR -> current(run, Unit.YEAR);
            case CURRENT_MONTH -> current(run, Unit.MONTH);
            case CURRENT_DAY_OF_MONTH -> current(run, Unit.DAY);
            case GET_YEAR -> part(run, first, Unit.YEAR);
            case GET_MONTH -> part(run, first, Unit.MONTH);
            case GET_DAY_OF_MONTH -> part(run, first, Unit.DAY);
            case INCLUDES -> second != null && ListFunctions.includes(run, Values.list(first), second);
            case INTERSECTS -> !ListFunctions.intersection(run, first, second).isEmpty();
            case INTERSECTION -> ListFunctions.intersection(run, first, second);
            case SUBSET_OF -> ListFunctions.subset(run, first, second);
            case SUPERSET_OF -> ListFunctions.subset(run, second, first);
            case DISTINCT -> ListFunctions.distinct(run, first);
            case HEAD ->
                Values.list(first).isEmpty() ? null : Values.list(first).get(0);
            case COUNT -> (long) Values.list(first).size();
            case MAP_ENTRY -> first == null || second == null ? null : new Values.Entry(first, second);
            case GET -> Values.get(run, first, second);
            case KEYS ->
                Values.entries(run, first).stream().map(Values.Entry::key).toList();
            case VALUES ->
                Values.entries(run, first).stream().map(Values.Entry::value).toList();
            case IS_NULL -> first == null;
            case IS_NOT_NULL -> first != null;
            default -> throw new IllegalArgumentException(fn + " needs more than the values of its arguments.");
        };
    }

    private static @Nullable Number arithmetic(Run run, Fn fn, @Nullable Object left, @Nullable Object right) {
        if (left instanceof Number a && right instanceof Number b) {
            double x = a.doubleValue();
            double y = b.doubleValue();
            return Values.number(
                    switch (fn) {
                        case ADD -> x + y;
                        case SUBTRACT -> x - y;
                        case MULTIPLY -> x * y;
                        case DIVIDE -> x / y;
                        default -> x % y;
                    });
        }
        if (fn != Fn.SUBTRACT) {
            return null;
        }
        long later = Times.millis(run, left);
        long earlier = Times.millis(run, right);
        return later == Times.NONE || earlier == Times.NONE ? null : later - earlier;
    }

    private static @Nullable Span date(Run run, @Nullable LocalDate date) {
        return date == null ? null : Span.day(date, run.zone);
    }

    private static @Nullable Long current(Run run, Unit unit) {
        run.changesAt(unit.start(run.now, 1, run.zone));
        return Times.part(run, run.now, unit);
    }

    private static @Nullable Object part(Run run, @Nullable Object time, Unit unit) {
        if (time instanceof List<?> times) {
            List<Object> parts = new ArrayList<>();
            times.forEach(each -> run.add(parts, Times.part(run, Times.millis(run, each), unit)));
            return parts;
        }
        return Times.part(run, Times.millis(run, time), unit);
    }
}
