package dev.usher.pql;

import static java.util.Objects.requireNonNull;

import dev.usher.pql.Expr.Binding;
import dev.usher.pql.Expr.Call;
import dev.usher.pql.Expr.Over;
import dev.usher.pql.Expr.Quantifier;
import dev.usher.pql.Expr.Query;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Queries and filters: loops over their variables, the first outermost. */
final class Searches {
    private Searches() {}

    private record Loop(int slot, Code source, Code where) {
        boolean admits(Run run, Object item) {
            run.spend(1);
            run.bind(slot, item);
            return where.holds(run);
        }
    }

    /** The variables of an expression that, as a condition, asks whether any item passes; otherwise none. */
    static List<Binding> bindingsOf(Expr expr) {
        if (expr instanceof Query query && query.quantifier() != Quantifier.FORALL) {
            return query.bindings();
        }
        return expr instanceof Call call ? call.search().stream().toList() : List.of();
    }

    static Code query(Query query, Compiler compiler) {
        if (query.quantifier() == Quantifier.EXISTS) {
            return exists(query.bindings(), compiler);
        }
        boolean forall = query.quantifier() == Quantifier.FORALL;
        Loop[] loops = query.bindings().stream()
                .map(binding -> forall ? loop(binding, binding.conditions(), compiler) : narrowed(binding, compiler))
                .toArray(Loop[]::new);
        return forall ? run -> all(run, loops, 0) : run -> select(run, loops);
    }

    static Code exists(List<Binding> bindings, Compiler compiler) {
        Loop[] loops = loops(bindings, compiler);
        return run -> any(run, loops, 0);
    }

    static Code over(Over over, Compiler compiler) {
        Loop[] loops = loops(over.bindings(), compiler);
        Code value = compiler.value(over.value(), loops[loops.length - 1].slot() + 1);
        return run -> {
            ListFunctions.Aggregate aggregate = new ListFunctions.Aggregate(over.aggregate());
            each(run, loops, 0, () -> aggregate.add(run, value.value(run)));
            return aggregate.result();
        };
    }

    private static Loop[] loops(List<Binding> bindings, Compiler compiler) {
        return bindings.stream().map(binding -> narrowed(binding, compiler)).toArray(Loop[]::new);
    }

    private static Loop loop(Binding binding, List<Expr> conditions, Compiler compiler) {
        return new Loop(
                binding.slot(),
                compiler.value(binding.source(), binding.slot()),
                compiler.all(conditions, binding.slot() + 1));
    }

    /** An inner loop applies the conditions that ignore the outer variables once, and then goes over what is left. */
    private static Loop narrowed(Binding binding, Compiler compiler) {
        int slot = binding.slot();
        Map<Boolean, List<Expr>> byDependence = binding.conditions().stream()
                .collect(Collectors.partitioningBy(condition -> condition.uses(Scope.FIRST_SLOT, slot)));
        List<Expr> independent = requireNonNull(byDependence.get(false));
        if (!compiler.repeatsAt(slot)
                || independent.isEmpty()
                || binding.source().uses(Scope.FIRST_SLOT, slot)) {
            return loop(binding, binding.conditions(), compiler);
        }
        Loop[] first = {loop(binding, independent, compiler)};
        return new Loop(
                slot,
                compiler.once(run -> select(run, first)),
                compiler.all(requireNonNull(byDependence.get(true)), slot + 1));
    }

    private static List<Object> select(Run run, Loop[] loops) {
        run.spend(1);
        List<Object> selected = new ArrayList<>();
        for (Object item : loops[0].source().items(run)) {
            if (loops[0].admits(run, item) && any(run, loops, 1)) {
                run.add(selected, item);
            }
        }
        return selected;
    }

    /** Newest first: a recent event is the likeliest to be in a window, and stays in it the longest. */
    private static boolean any(Run run, Loop[] loops, int index) {
        if (index == loops.length) {
            return true;
        }
        run.spend(1);
        List<?> items = loops[index].source().items(run);
        for (int i = items.size() - 1; i >= 0; i--) {
            if (loops[index].admits(run, items.get(i)) && any(run, loops, index + 1)) {
                return true;
            }
        }
        return false;
    }

    private static boolean all(Run run, Loop[] loops, int index) {
        if (index == loops.length) {
            return true;
        }
        run.spend(1);
        for (Object item : loops[index].source().items(run)) {
            if (!loops[index].admits(run, item) || !all(run, loops, index + 1)) {
                return false;
            }
        }
        return true;
    }

    private static void each(Run run, Loop[] loops, int index, Runnable action) {
        run.spend(1);
        if (index == loops.length) {
            action.run();
            return;
        }
        for (Object item : loops[index].source().items(run)) {
            if (loops[index].admits(run, item)) {
                each(run, loops, index + 1, action);
            }
        }
    }
}
