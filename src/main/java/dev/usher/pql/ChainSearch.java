package dev.usher.pql;

import dev.usher.pql.Expr.Chain;
import dev.usher.pql.Expr.Events;
import dev.usher.pql.Expr.Step;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Looks for items that match a chain's steps in time order. Items with equal times keep their order in the list. */
final class ChainSearch implements Code {
    private final Code source;
    private final @Nullable String sortField;
    private final List<Stage> stages = new ArrayList<>();

    /**
     * A compiled step.
     *
     * @param alone the conditions that need only the item
     * @param related those that need an earlier step's item too
     * @param referredTo whether a later step looks at this one's item. If none does, the earliest match is the best
     */
    private record Stage(int slot, int count, Code alone, Code related, boolean referredTo) {}

    private record Timed(Object item, long time) {}

    ChainSearch(Chain chain, Compiler compiler) {
        source = compiler.value(chain.source(), chain.slot());
        sortField =
                chain.source() instanceof Events && chain.timeField().equals(Expr.TIMESTAMP) ? null : chain.timeField();
        for (Step step : chain.steps()) {
            int slot = step.slot();
            List<Expr> related = step.conditions().stream()
                    .filter(condition -> condition.uses(chain.slot(), slot))
                    .toList();
            boolean referredTo = chain.steps().stream()
                    .filter(later -> later.slot() > slot)
                    .flatMap(Step::parts)
                    .anyMatch(part -> part.uses(slot, slot + 1));
            stages.add(new Stage(
                    slot,
                    step.count(),
                    compiler.all(alone(chain, step), slot + 1),
                    compiler.all(related, slot + 1),
                    referredTo));
        }
    }

    /** The step's conditions that do not look at an earlier step. */
    static List<Expr> alone(Chain chain, Step step) {
        return step.conditions().stream()
                .filter(condition -> !condition.uses(chain.slot(), step.slot()))
                .toList();
    }

    @Override
    public Object value(Run run) {
        run.spend(1);
        return matches(run, inOrder(run), new int[stages.size()][], 0, 0);
    }

    private List<?> inOrder(Run run) {
        List<?> items = source.items(run);
        if (sortField == null) {
            return items;
        }
        List<Timed> timed = new ArrayList<>();
        for (Object item : items) {
            long time = Times.millis(run, Values.field(run, item, sortField));
            if (time != Times.NONE) {
                timed.add(new Timed(item, time));
            }
        }
        timed.sort(Comparator.comparingLong(Timed::time));
        return timed.stream().map(Timed::item).toList();
    }

    /** Whether the steps from {@code index} on match among the items from position {@code from} on. */
    private boolean matches(Run run, List<?> items, int[][] candidates, int index, int from) {
        if (index == stages.size()) {
            return true;
        }
        Stage stage = stages.get(index);
        if (candidates[index] == null) {
            candidates[index] = IntStream.range(0, items.size())
                    .filter(position -> passes(run, stage, stage.alone(), items.get(position)))
                    .toArray();
        }
        int[] positions = candidates[index];
        int found = Arrays.binarySearch(positions, from);
        int matched = 0;
        for (int i = found < 0 ? -found - 1 : found; i < positions.length; i++) {
            if (passes(run, stage, stage.related(), items.get(positions[i])) && ++matched >= stage.count()) {
                if (matches(run, items, candidates, index + 1, positions[i] + 1)) {
                    return true;
                }
                if (!stage.referredTo()) {
                    return false;
                }
            }
        }
        return false;
    }

    private static boolean passes(Run run, Stage stage, Code condition, Object item) {
        run.spend(1);
        run.bind(stage.slot(), item);
        return condition.holds(run);
    }
}
