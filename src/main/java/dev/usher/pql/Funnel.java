package dev.usher.pql;

import dev.usher.pql.Expr.Call;
import dev.usher.pql.Expr.Chain;
import dev.usher.pql.Expr.Distance;
import dev.usher.pql.Expr.Events;
import dev.usher.pql.Expr.Field;
import dev.usher.pql.Expr.Occurs;
import dev.usher.pql.Expr.Period;
import dev.usher.pql.Expr.Query;
import dev.usher.pql.Expr.Relation;
import dev.usher.xdm.Event;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * How a search's conditions whittle its items down, one after another. Windows are applied last, so that an event
 * which is right but for its age is reported as that.
 *
 * @param left how many items pass them all
 */
record Funnel(int left, String detail, List<Clause> stages) {

    static Funnel of(Explainer explainer, Expr source, int sourceDepth, int slot, List<Expr> conditions) {
        List<?> items = Values.list(explainer.value(source, sourceDepth));
        if (items.isEmpty()) {
            String detail = source instanceof Events
                    ? "the profile has no events"
                    : explainer.text(source) + " is missing or empty";
            return new Funnel(0, detail, List.of());
        }
        String noun = noun(items);
        List<Clause> stages = new ArrayList<>();
        List<?> left = items;
        for (Expr condition : conditions.stream()
                .sorted(Comparator.comparing(Occurs.class::isInstance))
                .toList()) {
            List<?> passing = explainer.passing(left, slot, List.of(condition));
            if (passing.isEmpty()) {
                explainer.run().bind(slot, left.get(left.size() - 1));
                String detail = elimination(
                        explainer, condition, slot, left.size(), stages.isEmpty() ? noun : "matching " + noun);
                stages.add(new Clause(explainer.text(condition), false, detail, List.of()));
                return new Funnel(0, detail, stages);
            }
            String detail = passing.size() + " of " + Wording.count(left.size(), noun) + " passed";
            stages.add(new Clause(explainer.text(condition), true, detail, List.of()));
            left = passing;
        }
        return new Funnel(left.size(), left.size() + " of " + Wording.count(items.size(), noun) + " matched", stages);
    }

    static String noun(List<?> items) {
        return items.get(0) instanceof Event ? "event" : "item";
    }

    /** Why the last of the remaining items, which is in the slot, fails the condition. */
    private static String elimination(Explainer explainer, Expr condition, int slot, int count, String noun) {
        Run run = explainer.run();
        String last = run.slot(slot) instanceof Event ? "newest" : "last";
        if (condition instanceof Occurs occurs
                && occurs.uses(slot, slot + 1)
                && occurs.subject() instanceof Field field
                && field.name().equals(Expr.TIMESTAMP)
                && explainer.value(field, slot + 1) instanceof Instant timestamp) {
            long age = run.now - timestamp.toEpochMilli();
            String which = count == 1 ? "the one " + noun : "the " + last + " of " + Wording.count(count, noun);
            return which + " is " + Wording.duration(Math.abs(age)) + (age < 0 ? " in the future; " : " old; ")
                    + window(explainer, occurs);
        }
        String failed = count == 1 ? "the one " + noun + " fails " : "all " + Wording.count(count, noun) + " fail ";
        if (condition instanceof Query
                || condition instanceof Chain
                || (condition instanceof Call call
                        && call.fn() == Fn.NOT
                        && !Searches.bindingsOf(call.arg(0)).isEmpty())) {
            return failed + explainer.text(condition);
        }
        return failed
                + explainer.text(condition)
                + (count == 1 ? "; " : "; in the " + last + ", ")
                + explainer.seen(condition, slot + 1);
    }

    private static String window(Explainer explainer, Occurs occurs) {
        Distance distance = occurs.distance();
        if (distance != null
                && (distance.comparison() == Fn.AT_MOST || distance.comparison() == Fn.LESS)
                && occurs.relation() == Relation.BEFORE
                && Period.isNow(occurs.times().get(0))) {
            return "the window is " + Wording.amount(distance.amount(), distance.unit());
        }
        return "the rule asks that " + explainer.text(occurs);
    }
}
