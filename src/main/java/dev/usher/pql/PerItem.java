package dev.usher.pql;

import dev.usher.pql.Comparisons.Rank;
import dev.usher.pql.Expr.Binding;
import dev.usher.pql.Expr.Call;
import dev.usher.pql.Expr.Lambda;
import dev.usher.pql.Expr.Quantifier;
import dev.usher.pql.Expr.Query;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The functions that evaluate an argument for each item of a list, or for each key and value of a map. */
final class PerItem {
    private final Code source;
    private final @Nullable Code body;
    private final int slot;
    private final boolean entries;

    private record Ranked(Object item, Rank rank) {}

    private PerItem(Call call, Compiler compiler, int depth) {
        Lambda lambda = call.args().size() > 1 ? (Lambda) call.arg(1) : null;
        source = compiler.value(call.arg(0), depth);
        slot = depth;
        entries = lambda != null && lambda.takesEntries();
        body = lambda == null ? null : compiler.value(lambda.body(), depth + (entries ? 2 : 1));
    }

    static Code compile(Call call, Compiler compiler, int depth) {
        Fn fn = call.fn();
        Binding search = call.search().orElse(null);
        if (search != null) {
            return Searches.query(
                    new Query(fn == Fn.FILTER ? Quantifier.SELECT : Quantifier.EXISTS, List.of(search)), compiler);
        }
        PerItem each = new PerItem(call, compiler, depth);
        return switch (fn) {
            case FILTER -> each::filter;
            case EXISTS -> run -> !each.filter(run).isEmpty();
            case MAP -> each::map;
            case GROUP_BY -> each::groups;
            case TOP_N, BOTTOM_N -> {
                Code limit = compiler.value(call.arg(2), depth);
                yield run -> each.ranked(run, fn == Fn.TOP_N ? -1 : 1, limit.value(run));
            }
            default -> run -> each.aggregate(run, fn);
        };
    }

    private List<?> items(Run run) {
        run.spend(1);
        return entries ? Values.entries(run, source.value(run)) : source.items(run);
    }

    private @Nullable Object apply(Run run, Object item) {
        run.spend(1);
        if (entries && item instanceof Values.Entry entry) {
            run.bind(slot, entry.key());
            run.bind(slot + 1, entry.value());
        } else {
            run.bind(slot, item);
        }
        return body == null ? item : body.value(run);
    }

    private List<Object> filter(Run run) {
        List<Object> passed = new ArrayList<>();
        for (Object item : items(run)) {
            run.add(passed, Values.truth(run, apply(run, item)) ? item : null);
        }
        return passed;
    }

    private List<Object> map(Run run) {
        List<Object> results = new ArrayList<>();
        for (Object item : items(run)) {
            run.add(results, apply(run, item));
        }
        return results;
    }

    private List<Object> groups(Run run) {
        List<Object> groups = new ArrayList<>();
        Map<Object, List<Object>> byKey = new HashMap<>();
        for (Object item : items(run)) {
            Object key = apply(run, item);
            if (key != null) {
                List<Object> members = byKey.computeIfAbsent(Values.key(run, key), unused -> new ArrayList<>());
                if (members.isEmpty()) {
                    run.spend(Run.ENTRY_COST);
                    run.add(groups, new Values.Entry(key, members));
                }
                run.add(members, item);
            }
        }
        return groups;
    }

    private List<Object> ranked(Run run, int sign, @Nullable Object limit) {
        List<Ranked> ranked = new ArrayList<>();
        for (Object item : items(run)) {
            Rank rank = Rank.of(run, apply(run, item));
            if (rank != null) {
                ranked.add(new Ranked(item, rank));
            }
        }
        ranked.sort((a, b) -> {
            run.spend(1);
            return sign * Integer.signum(a.rank().compareTo(run, b.rank()));
        });
        long most = limit instanceof Number number ? Math.max(0, number.longValue()) : 0;
        return ranked.stream().limit(most).map(Ranked::item).toList();
    }

    private @Nullable Object aggregate(Run run, Fn fn) {
        ListFunctions.Aggregate aggregate = new ListFunctions.Aggregate(fn);
        for (Object item : items(run)) {
            aggregate.add(run, apply(run, item));
        }
        return aggregate.result();
    }
}
