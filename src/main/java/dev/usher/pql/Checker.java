package dev.usher.pql;

import dev.usher.pql.Expr.Binding;
import dev.usher.pql.Expr.Call;
import dev.usher.pql.Expr.Chain;
import dev.usher.pql.Expr.Events;
import dev.usher.pql.Expr.Field;
import dev.usher.pql.Expr.Lambda;
import dev.usher.pql.Expr.Let;
import dev.usher.pql.Expr.ListOf;
import dev.usher.pql.Expr.Literal;
import dev.usher.pql.Expr.ObjectOf;
import dev.usher.pql.Expr.Occurs;
import dev.usher.pql.Expr.Over;
import dev.usher.pql.Expr.Period;
import dev.usher.pql.Expr.Quantifier;
import dev.usher.pql.Expr.Query;
import dev.usher.pql.Expr.Ref;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Refuses trees that are well formed but cannot mean anything, whether they came as text or as JSON. */
final class Checker {
    static final int MAX_DEPTH = 64;
    static final String TOO_DEEP = "the rule nests more than " + MAX_DEPTH
            + " levels deep. Flatten it, or split it into audiences and join them with inSegment.";
    static final String NOT_A_CONDITION =
            "gives a value, not true or false. Compare it with something, as in (...) > 0.";

    private static final int MAX_STEPS = 6;
    private static final int MAX_BINDINGS = 6;
    static final int MAX_NAME_LENGTH = 256;

    private final Map<Expr, Place> places;

    private Checker(Map<Expr, Place> places) {
        this.places = places;
    }

    /** Gives the tree back. A node that has no place of its own is reported at its parent's. */
    static Expr check(Expr tree, Map<Expr, Place> places, Place start) {
        new Checker(places).visit(tree, null, start, 1);
        return tree;
    }

    /** Ten thousand years, which keeps the arithmetic on instants far from overflow. */
    static long longestDistance(Unit unit) {
        return 10 * Unit.MILLENNIUM.millis / unit.millis;
    }

    static boolean neverCondition(Expr expr) {
        if (expr instanceof Call call) {
            return call.fn() == Fn.IF
                    ? neverCondition(call.arg(1)) && neverCondition(call.arg(2))
                    : call.fn().gives == Fn.Gives.VALUE;
        } else if (expr instanceof Let let) {
            return neverCondition(let.body() instanceof Ref ref && ref.slot() == let.slot() ? let.value() : let.body());
        } else if (expr instanceof Literal literal) {
            return !(literal.value() instanceof Boolean);
        }
        return expr instanceof ListOf || expr instanceof ObjectOf || expr instanceof Over || expr instanceof Period;
    }

    private void visit(Expr expr, @Nullable Expr parent, Place outer, int depth) {
        Place place = places.getOrDefault(expr, outer);
        if (depth > MAX_DEPTH) {
            throw place.bad(TOO_DEEP);
        }
        // Children come first, so that the checks below only ever look into sound trees of limited depth.
        for (Expr child : expr.children()) {
            visit(child, expr, place, depth + 1);
        }
        if (expr instanceof Call call) {
            arity(call, place);
            call(call, place);
        } else if (expr instanceof Field field) {
            name(field.name(), place);
        } else if (expr instanceof Period period) {
            period(period, parent, place);
        } else if (expr instanceof Query query) {
            bindings(query.bindings(), place);
        } else if (expr instanceof Over over) {
            bindings(over.bindings(), place);
        } else if (expr instanceof Chain chain) {
            chain(chain, place);
        } else if (expr instanceof Occurs occurs) {
            occurs(occurs, place);
        }
    }

    private static void arity(Call call, Place place) {
        Fn fn = call.fn();
        int given = call.args().size() - (fn.isMethod() ? 1 : 0);
        if (given < 0) {
            throw place.bad(fn.spelling + " needs a value to work on, as the first of its params.");
        }
        if (given < fn.fewestArguments || given > fn.mostArguments) {
            String range = fn.fewestArguments == fn.mostArguments
                    ? ""
                    : fn.mostArguments == Fn.MANY ? " or more" : " or " + fn.mostArguments;
            String noun = fn.fewestArguments == 1 && range.isEmpty() ? " argument" : " arguments";
            throw place.bad(fn.spelling + " takes " + fn.fewestArguments + range + noun + ", not " + given + ".");
        }
    }

    private void call(Call call, Place place) {
        switch (call.fn()) {
            case AND, OR, NOT -> call.args().forEach(operand -> condition(operand, place));
            case IF -> condition(call.arg(0), place);
            case FILTER, EXISTS -> condition(((Lambda) call.arg(1)).body(), place);
            case EQUAL, UNEQUAL, LESS, AT_MOST, GREATER, AT_LEAST -> comparison(call, place);
            case LIKE, MATCHES, REGEX_GROUP -> Patterns.of(call, places.getOrDefault(call.arg(1), place));
            case IN_SEGMENT -> {
                if (!(call.arg(0) instanceof Literal id && id.value() instanceof String text && !text.isBlank())) {
                    throw place.bad("inSegment needs an audience id in quotes.");
                }
            }
            case STARTS_WITH, DOES_NOT_START_WITH, ENDS_WITH, DOES_NOT_END_WITH, CONTAINS, DOES_NOT_CONTAIN -> {
                if (TextFunctions.operands(call).size() > 1) {
                    throw place.bad("the second argument of " + call.fn().spelling
                            + " says whether letter case matters. Write true or false.");
                }
            }
            case DATE ->
                new ListOf(call.args()).constants().ifPresent(parts -> {
                    if (Times.date(parts.get(0), parts.get(1), parts.get(2)) == null) {
                        throw place.bad(
                                "there is no such date. Write date(year, month, day), as in date(2026, 1, 31).");
                    }
                });
            default -> {}
        }
    }

    private static void comparison(Call call, Place place) {
        if (call.args().stream().allMatch(Period::isNow)) {
            throw place.bad("this compares now with itself. Put a field on one side.");
        }
        for (Expr operand : call.args()) {
            if (call.fn().isOrdering() && operand instanceof Call inner && inner.fn().gives == Fn.Gives.CONDITION) {
                throw place.bad(
                        "true and false are not ordered. If you meant to compare a sum, put the whole sum in parentheses.");
            }
            if (isEvents(operand) && call.args().stream().anyMatch(Literal.class::isInstance)) {
                throw place.bad(
                        "this compares a list of events with a value. Add .count() to the list, or name a field.");
            }
        }
    }

    private static boolean isEvents(Expr expr) {
        return expr instanceof Events
                || (expr instanceof Call call && call.fn() == Fn.FILTER && isEvents(call.arg(0)))
                || (expr instanceof Query query
                        && query.quantifier() == Quantifier.SELECT
                        && isEvents(query.bindings().get(0).source()));
    }

    private void condition(Expr expr, Place outer) {
        if (neverCondition(expr)) {
            throw places.getOrDefault(expr, outer).bad("this " + NOT_A_CONDITION);
        }
    }

    /** A value that changed every millisecond would have no next change to wait for. */
    private static void period(Period period, @Nullable Expr parent, Place place) {
        if (parent instanceof Field) {
            throw place.bad("a time has no fields. If this is the name of a field, put it in backquotes.");
        }
        if (period.unit() == Unit.DAY
                || (parent instanceof Occurs occurs && (occurs.subject() != period || Period.isNow(period)))) {
            return;
        }
        if (!Period.isNow(period)) {
            throw place.bad("a period other than a day can only be one of the times of occurs.");
        }
        if (!(parent instanceof Call call
                && (call.fn().isComparison() || call.fn().isDatePart()))) {
            throw place.bad(
                    "now can only be compared, or used with occurs. For a window, write timestamp occurs <= 3 days before now.");
        }
    }

    private void occurs(Occurs occurs, Place place) {
        if (Period.isNow(occurs.subject()) && occurs.times().stream().anyMatch(Period.class::isInstance)) {
            throw place.bad("this compares the present with itself. Put a field or a date on one side.");
        }
        for (Expr time : occurs.times()) {
            if (time instanceof Literal literal && !Times.isTime(literal.value())) {
                throw places.getOrDefault(time, place)
                        .bad("this is not a time. Write a date such as date(2026, 1, 31) or \"2026-01-31\".");
            }
        }
    }

    private void bindings(List<Binding> bindings, Place place) {
        if (bindings.isEmpty() || bindings.size() > MAX_BINDINGS) {
            throw place.bad("a query takes from 1 to " + MAX_BINDINGS + " variables, not " + bindings.size() + ".");
        }
        bindings.forEach(binding -> binding.conditions().forEach(where -> condition(where, place)));
    }

    private void chain(Chain chain, Place place) {
        if (chain.steps().isEmpty() || chain.steps().size() > MAX_STEPS) {
            throw place.bad("a chain takes from 1 to " + MAX_STEPS + " steps, not "
                    + chain.steps().size() + ".");
        }
        name(chain.timeField(), place);
        chain.steps().forEach(step -> condition(step.what(), place));
    }

    private static void name(String name, Place place) {
        if (name.isBlank() || name.length() > MAX_NAME_LENGTH || name.chars().anyMatch(Character::isISOControl)) {
            throw place.bad("a field name takes from 1 to " + MAX_NAME_LENGTH + " printable characters.");
        }
    }
}
