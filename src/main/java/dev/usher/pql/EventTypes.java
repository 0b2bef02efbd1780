package dev.usher.pql;

import static java.util.Objects.requireNonNullElse;

import dev.usher.pql.Expr.Binding;
import dev.usher.pql.Expr.Call;
import dev.usher.pql.Expr.Chain;
import dev.usher.pql.Expr.Events;
import dev.usher.pql.Expr.Field;
import dev.usher.pql.Expr.ListOf;
import dev.usher.pql.Expr.Over;
import dev.usher.pql.Expr.Quantifier;
import dev.usher.pql.Expr.Query;
import dev.usher.pql.Expr.Ref;
import dev.usher.pql.Expr.Step;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Proves, where it can, that only events of certain types can affect a rule. A null set stands for any type. */
final class EventTypes {
    private final Set<String> types = new HashSet<>();
    private boolean anyType;

    private EventTypes() {}

    static Optional<Set<String>> of(Expr rule) {
        EventTypes found = new EventTypes();
        found.visit(rule, null);
        return found.anyType ? Optional.empty() : Optional.of(Set.copyOf(found.types));
    }

    /** {@code kept} is the types that survive the filters which this expression's items go straight into. */
    private void visit(Expr expr, @Nullable Set<String> kept) {
        Binding search = expr instanceof Call call ? call.search().orElse(null) : null;
        if (expr instanceof Events) {
            anyType |= kept == null;
            types.addAll(requireNonNullElse(kept, Set.of()));
        } else if (search != null) {
            visit(search, ((Call) expr).fn() == Fn.FILTER ? kept : null);
        } else if (expr instanceof Query query && query.quantifier() != Quantifier.FORALL) {
            query.bindings().forEach(binding -> visit(binding, null));
        } else if (expr instanceof Over over) {
            over.bindings().forEach(binding -> visit(binding, null));
            visit(over.value(), null);
        } else if (expr instanceof Chain chain) {
            Set<String> matched = Set.of();
            for (Step step : chain.steps()) {
                matched = either(matched, required(step.what(), step.slot()));
                step.parts().forEach(part -> visit(part, null));
            }
            visit(chain.source(), matched);
        } else {
            expr.children().forEach(child -> visit(child, null));
        }
    }

    private void visit(Binding binding, @Nullable Set<String> kept) {
        Expr where = binding.where();
        visit(binding.source(), where == null ? kept : both(kept, required(where, binding.slot())));
        binding.conditions().forEach(condition -> visit(condition, null));
    }

    /** The types that the event in this slot must have for the condition to hold. */
    private static @Nullable Set<String> required(Expr condition, int slot) {
        if (!(condition instanceof Call call)) {
            return null;
        }
        if (call.fn() == Fn.AND || call.fn() == Fn.OR) {
            Set<String> types = call.fn() == Fn.AND ? null : Set.of();
            for (Expr operand : call.args()) {
                types = call.fn() == Fn.AND
                        ? both(types, required(operand, slot))
                        : either(types, required(operand, slot));
            }
            return types;
        }
        return switch (call.fn()) {
            case EQUAL ->
                both(named(call.arg(0), List.of(call.arg(1)), slot), named(call.arg(1), List.of(call.arg(0)), slot));
            case EQUALS -> named(call.arg(0), TextFunctions.operands(call), slot);
            case IN -> call.arg(1) instanceof ListOf list ? named(call.arg(0), list.children(), slot) : null;
            default -> null;
        };
    }

    private static @Nullable Set<String> named(Expr tested, List<Expr> values, int slot) {
        if (!(tested instanceof Field field
                && field.name().equals(Expr.EVENT_TYPE)
                && field.object() instanceof Ref ref
                && ref.slot() == slot)) {
            return null;
        }
        return new ListOf(values)
                .constants()
                .map(names -> names.stream()
                        .map(name -> name.toString().toLowerCase(Locale.ROOT))
                        .collect(Collectors.toSet()))
                .orElse(null);
    }

    private static @Nullable Set<String> both(@Nullable Set<String> a, @Nullable Set<String> b) {
        if (a == null || b == null) {
            return a == null ? b : a;
        }
        return a.stream().filter(b::contains).collect(Collectors.toSet());
    }

    private static @Nullable Set<String> either(@Nullable Set<String> a, @Nullable Set<String> b) {
        return a == null || b == null
                ? null
                : Stream.concat(a.stream(), b.stream()).collect(Collectors.toSet());
    }
}
