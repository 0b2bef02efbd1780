package dev.usher.pql;

import static java.util.Objects.requireNonNullElse;

import dev.usher.pql.Expr.Binding;
import dev.usher.pql.Expr.Call;
import dev.usher.pql.Expr.Chain;
import dev.usher.pql.Expr.Field;
import dev.usher.pql.Expr.Let;
import dev.usher.pql.Expr.ListOf;
import dev.usher.pql.Expr.Literal;
import dev.usher.pql.Expr.Occurs;
import dev.usher.pql.Expr.Over;
import dev.usher.pql.Expr.Period;
import dev.usher.pql.Expr.Quantifier;
import dev.usher.pql.Expr.Query;
import dev.usher.pql.Expr.Step;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Evaluates a rule part by part, skipping none, and puts what each part saw into words. */
final class Explainer {
    private final Compiler compiler = new Compiler();
    private final TextWriter writer;
    private final Run run;

    Explainer(Expr rule, Run run) {
        this.writer = new TextWriter(rule);
        this.run = run;
    }

    List<Clause> clauses(Expr rule) {
        return clauses(rule.conjuncts(), Scope.FIRST_SLOT);
    }

    private List<Clause> clauses(List<Expr> conditions, int depth) {
        return conditions.stream().map(condition -> clause(condition, depth)).toList();
    }

    private Clause clause(Expr expr, int depth) {
        String pql = writer.write(expr);
        if (expr instanceof Call call && (call.fn() == Fn.AND || call.fn() == Fn.OR)) {
            List<Clause> parts = clauses(call.args(), depth);
            long passing = parts.stream().filter(Clause::passed).count();
            boolean passed = call.fn() == Fn.AND ? passing == parts.size() : passing > 0;
            String detail = passing + " of " + parts.size() + " conditions passed; "
                    + (call.fn() == Fn.AND ? "all" : "one") + " must";
            return new Clause(pql, passed, detail, parts);
        }
        if (expr instanceof Call call && call.fn() == Fn.NOT) {
            Clause inner = clause(call.arg(0), depth);
            return new Clause(pql, !inner.passed(), inner.detail(), List.of(inner));
        }
        if (expr instanceof Let let) {
            Object value = value(let.value(), depth);
            List<Clause> parts = new ArrayList<>(searchesIn(let.value(), depth));
            run.bind(let.slot(), value);
            List<Clause> body = clauses(let.body().conjuncts(), depth + 1);
            parts.addAll(body);
            return new Clause(
                    pql,
                    body.stream().allMatch(Clause::passed),
                    let.name() + " is " + Wording.value(value, run.zone),
                    parts);
        }
        boolean passed = compiler.condition(expr, depth).holds(run);
        if (expr instanceof Chain chain) {
            return chain(chain, passed);
        }
        if (expr instanceof Query query && query.quantifier() == Quantifier.FORALL) {
            return new Clause(pql, passed, forall(query), List.of());
        }
        List<Binding> search = Searches.bindingsOf(expr);
        if (!search.isEmpty()) {
            Funnel funnel = funnel(search);
            return new Clause(pql, passed, funnel.detail(), funnel.stages());
        }
        List<Clause> searches = searchesIn(expr, depth);
        String why = searches.stream()
                .filter(each -> !each.passed())
                .map(each -> "; " + each.detail())
                .findFirst()
                .orElse("");
        return new Clause(pql, passed, seen(expr, depth) + why, searches);
    }

    /** The searches whose results an expression counts, sums or otherwise uses. */
    private List<Clause> searchesIn(Expr expr, int depth) {
        if (expr instanceof Over over) {
            Funnel funnel = funnel(over.bindings());
            return List.of(new Clause(
                    writer.binding(over.bindings().get(0)), funnel.left() > 0, funnel.detail(), funnel.stages()));
        }
        if (!Searches.bindingsOf(expr).isEmpty()) {
            return List.of(clause(expr, depth));
        }
        if (!(expr instanceof Call || expr instanceof Field || expr instanceof Occurs)) {
            return List.of();
        }
        return expr.children().stream()
                .flatMap(child -> searchesIn(child, depth).stream())
                .toList();
    }

    /** Later variables count as one more condition on the first. */
    private Funnel funnel(List<Binding> bindings) {
        Binding first = bindings.get(0);
        List<Expr> conditions = new ArrayList<>(first.conditions());
        if (bindings.size() > 1) {
            conditions.add(new Query(Quantifier.EXISTS, bindings.subList(1, bindings.size())));
        }
        return Funnel.of(this, first.source(), first.slot(), first.slot(), conditions);
    }

    private String forall(Query query) {
        Binding first = query.bindings().get(0);
        List<?> items = Values.list(value(first.source(), first.slot()));
        if (items.isEmpty()) {
            return writer.write(first.source()) + " is empty, so nothing fails";
        }
        List<Expr> conditions = new ArrayList<>(first.conditions());
        if (query.bindings().size() > 1) {
            conditions.add(new Query(
                    Quantifier.FORALL,
                    query.bindings().subList(1, query.bindings().size())));
        }
        int passing = passing(items, first.slot(), conditions).size();
        return passing + " of " + Wording.count(items.size(), Funnel.noun(items)) + " passed; all must";
    }

    private Clause chain(Chain chain, boolean passed) {
        List<Clause> steps = new ArrayList<>();
        String failure = null;
        for (Step step : chain.steps()) {
            Funnel funnel = Funnel.of(this, chain.source(), chain.slot(), step.slot(), ChainSearch.alone(chain, step));
            Chain upToHere =
                    new Chain(chain.source(), chain.timeField(), chain.steps().subList(0, steps.size() + 1));
            boolean reached = failure == null
                    && compiler.condition(upToHere, chain.slot()).holds(run);
            String detail = funnel.detail();
            if (failure != null) {
                detail = "not reached; " + detail;
            } else if (!reached) {
                if (funnel.left() >= step.count()) {
                    detail += ", but not in the order and relation to the earlier steps that the step asks for";
                } else if (funnel.left() > 0) {
                    detail += "; the step needs " + step.count();
                }
                failure = "step " + step.label() + " fails: " + detail;
            }
            steps.add(new Clause(writer.step(step), reached, detail, funnel.stages()));
        }
        return new Clause(
                writer.write(chain), passed, requireNonNullElse(failure, "every step is matched in order"), steps);
    }

    /** The values that a single test looked at. */
    String seen(Expr test, int depth) {
        if (test instanceof Call call && call.fn() == Fn.IN_SEGMENT) {
            return "the profile is " + (compiler.condition(call, depth).holds(run) ? "in" : "not in") + " audience "
                    + value(call.arg(0), depth);
        }
        Set<String> sentences = new LinkedHashSet<>();
        for (Expr operand : operands(test)) {
            Object value = value(operand, depth);
            long time = test instanceof Occurs ? Times.millis(run, value) : Times.NONE;
            String note = time != Times.NONE ? " (" + relative(time) + ")" : mismatch(test, value);
            sentences.add(name(operand) + " is " + Wording.value(value, run.zone) + note);
        }
        return sentences.isEmpty() ? "it reads nothing from the profile" : String.join("; ", sentences);
    }

    private static List<Expr> operands(Expr test) {
        boolean composite = test instanceof Occurs
                || (test instanceof Call call && call.fn().gives == Fn.Gives.CONDITION && call.fn() != Fn.EXISTS);
        if (!composite) {
            return List.of(test);
        }
        List<Expr> operands = new ArrayList<>();
        for (Expr child : test.children()) {
            boolean constant = child instanceof Literal
                    || child instanceof Period
                    || (child instanceof ListOf list && list.constants().isPresent())
                    || (child instanceof Call call && call.fn() == Fn.DATE);
            if (!constant) {
                operands.addAll(operands(child));
            }
        }
        return operands;
    }

    private String name(Expr operand) {
        if (operand instanceof Over over) {
            return "the " + over.aggregate().spelling;
        }
        if (operand instanceof Call call
                && (call.fn() == Fn.COUNT || call.fn().isAggregate())
                && !Searches.bindingsOf(call.arg(0)).isEmpty()) {
            return "the " + call.fn().spelling;
        }
        return writer.write(operand);
    }

    private static String mismatch(Expr test, @Nullable Object value) {
        if (test instanceof Occurs) {
            return value == null || value instanceof List<?> ? "" : " (not a time)";
        }
        if (test instanceof Call call && call.fn().isComparison() && call.arg(1) instanceof Literal expected) {
            if (value instanceof String && !(expected.value() instanceof String)) {
                return expected.value() instanceof Number ? " (text, not a number)" : " (text, not true or false)";
            }
            if (value instanceof Number && expected.value() instanceof String) {
                return " (a number, not text)";
            }
        }
        return "";
    }

    private String relative(long time) {
        return Wording.duration(Math.abs(run.now - time)) + (time > run.now ? " ahead" : " ago");
    }

    List<?> passing(List<?> items, int slot, List<Expr> conditions) {
        Code test = compiler.all(conditions, slot + 1);
        return items.stream()
                .filter(item -> {
                    run.spend(1);
                    run.bind(slot, item);
                    return test.holds(run);
                })
                .toList();
    }

    @Nullable
    Object value(Expr expr, int depth) {
        return compiler.value(expr, depth).value(run);
    }

    String text(Expr expr) {
        return writer.write(expr);
    }

    Run run() {
        return run;
    }
}
