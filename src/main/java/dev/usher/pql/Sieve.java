package dev.usher.pql;

import dev.usher.pql.Expr.Binding;
import dev.usher.pql.Expr.Call;
import dev.usher.pql.Expr.Events;
import dev.usher.pql.Expr.Field;
import dev.usher.pql.Expr.Lambda;
import dev.usher.pql.Expr.Literal;
import dev.usher.pql.Expr.Over;
import dev.usher.pql.Expr.Period;
import dev.usher.pql.Expr.Quantifier;
import dev.usher.pql.Expr.Query;
import dev.usher.pql.Expr.Ref;
import dev.usher.xdm.Event;
import java.time.ZoneId;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleConsumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A count or sum of {@code xEvent}, or a test that one exists, whose every condition depends either on the event alone
 * or on its timestamp and the present. Conditions of the first kind are settled once for each event; a {@link Series}
 * keeps what passed them, so that a rule need not read a long history again. Immutable.
 */
public final class Sieve {
    private static final Set<Fn> OF_THE_PRESENT = Set.of(Fn.CURRENT_YEAR, Fn.CURRENT_MONTH, Fn.CURRENT_DAY_OF_MONTH);

    private enum Result {
        EXISTS,
        COUNT,
        SUM
    }

    private final Result result;
    private final int slot;
    private final Code settled;
    private final @Nullable Code value;
    private final Window window;
    private final Set<String> names = new HashSet<>();

    private Sieve(Result result, Binding search, @Nullable Expr value, Compiler compiler) {
        Map<Boolean, List<Expr>> byKind =
                search.conditions().stream().collect(Collectors.partitioningBy(Sieve::readsThePresent));
        Compiler ownRun = new Compiler();
        this.result = result;
        this.slot = search.slot();
        this.settled = ownRun.all(byKind.getOrDefault(false, List.of()), slot + 1);
        this.value = value == null ? null : ownRun.value(value, slot + 1);
        this.window = new Window(byKind.getOrDefault(true, List.of()), slot, compiler);
        for (Expr node : Stream.concat(search.parts(), Stream.ofNullable(value))
                .flatMap(part -> part.nodes().stream())
                .toList()) {
            if (node instanceof Field field) {
                names.add(field.name());
            } else if (node instanceof Literal literal) {
                names.add(literal.value().toString());
            }
        }
    }

    /** The code for an expression, which answers from a series where the subject has one, and is otherwise {@code plain}. */
    static Code ofValue(Expr expr, int depth, Code plain, Compiler compiler) {
        if (expr instanceof Over over
                && over.aggregate() == Fn.SUM
                && over.bindings().size() == 1) {
            return of(Result.SUM, over.bindings().get(0), over.value(), plain, compiler);
        }
        if (expr instanceof Query query && query.quantifier() == Quantifier.EXISTS
                || expr instanceof Call test && test.fn() == Fn.EXISTS) {
            return ofCondition(expr, plain, compiler);
        }
        if (!(expr instanceof Call call) || (call.fn() != Fn.COUNT && call.fn() != Fn.SUM)) {
            return plain;
        }
        if (call.fn() == Fn.COUNT) {
            return of(Result.COUNT, selection(call.arg(0), depth), null, plain, compiler);
        }
        if (call.args().size() > 1) {
            Lambda summed = (Lambda) call.arg(1);
            return summed.takesEntries()
                    ? plain
                    : of(Result.SUM, selection(call.arg(0), depth), summed.body(), plain, compiler);
        }
        Deque<String> path = new ArrayDeque<>();
        Expr source = call.arg(0);
        for (; source instanceof Field field; source = field.object()) {
            path.push(field.name());
        }
        Expr summed = new Ref("", depth);
        for (String name : path) {
            summed = new Field(summed, name);
        }
        return of(Result.SUM, selection(source, depth), summed, plain, compiler);
    }

    /** The same for a search that stands as a condition. */
    static Code ofCondition(Expr search, Code plain, Compiler compiler) {
        List<Binding> bindings = Searches.bindingsOf(search);
        return of(Result.EXISTS, bindings.size() == 1 ? bindings.get(0) : null, null, plain, compiler);
    }

    private static @Nullable Binding selection(Expr list, int depth) {
        if (list instanceof Events) {
            return new Binding("", depth, list, null);
        }
        boolean selects = list instanceof Query query
                ? query.quantifier() == Quantifier.SELECT
                : list instanceof Call call && call.fn() == Fn.FILTER;
        List<Binding> bindings = Searches.bindingsOf(list);
        return selects && bindings.size() == 1 ? bindings.get(0) : null;
    }

    private static Code of(
            Result result, @Nullable Binding search, @Nullable Expr value, Code plain, Compiler compiler) {
        if (search == null || !(search.source() instanceof Events)) {
            return plain;
        }
        int slot = search.slot();
        if ((value != null && (!readsOnlyTheEvent(value, slot) || readsThePresent(value)))
                || !search.conditions().stream()
                        .allMatch(condition -> readsOnlyTheEvent(condition, slot)
                                && (!readsThePresent(condition) || Window.readsOnlyTheTimestamp(condition, slot)))) {
            return plain;
        }
        Sieve sieve = new Sieve(result, search, value, compiler);
        return run -> {
            Series series = run.series(sieve);
            return series == null ? plain.value(run) : sieve.answer(run, series);
        };
    }

    private static boolean readsOnlyTheEvent(Expr expr, int slot) {
        return !expr.uses(0, slot)
                && expr.nodes().stream()
                        .noneMatch(node ->
                                node instanceof Events || (node instanceof Call call && call.fn() == Fn.IN_SEGMENT));
    }

    private static boolean readsThePresent(Expr expr) {
        return expr.nodes().stream()
                .anyMatch(node ->
                        node instanceof Period || (node instanceof Call call && OF_THE_PRESENT.contains(call.fn())));
    }

    /** Whether it may read a field with such a name. */
    public boolean mayRead(Predicate<String> name) {
        return names.stream().anyMatch(name);
    }

    /**
     * @param events oldest first
     * @throws TooCostly if they take too many steps
     */
    public Series sift(List<Event> events, ZoneId zone) {
        Series series = new Series(this, value != null);
        series.add(events, zone);
        return series;
    }

    /** Gives one number for each entry that the event adds to a series. */
    void entriesOf(Run run, Event event, DoubleConsumer entry) {
        run.bind(slot, event);
        if (settled.holds(run)) {
            numbersIn(value == null ? 1 : value.value(run), entry);
        }
    }

    private static void numbersIn(@Nullable Object value, DoubleConsumer entry) {
        if (value instanceof List<?> items) {
            items.forEach(item -> numbersIn(item, entry));
        } else if (value instanceof Number number) {
            entry.accept(number.doubleValue());
        }
    }

    private @Nullable Object answer(Run run, Series series) {
        if (result == Result.EXISTS) {
            return window.holdsAny(run, series);
        }
        double[] total = {0};
        window.forEachStretch(run, series, (from, to) -> total[0] = series.total(total[0], from, to));
        return Values.number(total[0]);
    }
}
