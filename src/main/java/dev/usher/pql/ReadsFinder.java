package dev.usher.pql;

import dev.usher.pql.Expr.Binding;
import dev.usher.pql.Expr.Call;
import dev.usher.pql.Expr.Chain;
import dev.usher.pql.Expr.Distance;
import dev.usher.pql.Expr.Events;
import dev.usher.pql.Expr.Field;
import dev.usher.pql.Expr.Lambda;
import dev.usher.pql.Expr.Let;
import dev.usher.pql.Expr.Literal;
import dev.usher.pql.Expr.Occurs;
import dev.usher.pql.Expr.Over;
import dev.usher.pql.Expr.Period;
import dev.usher.pql.Expr.Query;
import dev.usher.pql.Expr.Ref;
import dev.usher.pql.Expr.Relation;
import dev.usher.pql.Expr.Step;
import dev.usher.xdm.IdentityMap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Works out a rule's {@link Reads} by following where each value comes from. */
final class ReadsFinder {
    /** The fields whose keys are data, not part of a path. */
    private static final Set<String> MAPS = Set.of(IdentityMap.FIELD, "segmentMembership");

    private final Map<Integer, Origin> slots = new HashMap<>();
    private final Set<String> profileRoots = new HashSet<>();
    private final Set<String> profileFields = new HashSet<>();
    private final Set<String> eventFields = new HashSet<>();
    private final Set<String> audienceIds = new HashSet<>();
    private boolean events;
    private long longestMillis;

    private enum Root {
        PROFILE,
        EVENT,
        UNKNOWN
    }

    /** When {@code grouped}, the value is what {@code groupBy} made of the items at this path. */
    private record Origin(Root root, String path, boolean grouped) {
        static final Origin UNKNOWN = new Origin(Root.UNKNOWN, "");
        static final Origin EVENT_TIME = new Origin(Root.EVENT, Expr.TIMESTAMP);

        Origin(Root root, String path) {
            this(root, path, false);
        }
    }

    private ReadsFinder() {}

    static Reads find(Expr rule) {
        ReadsFinder found = new ReadsFinder();
        found.visit(rule);
        return new Reads(
                found.events,
                EventTypes.of(rule),
                Set.copyOf(found.profileRoots),
                longest(found.profileFields),
                longest(found.eventFields),
                Set.copyOf(found.audienceIds),
                found.longestMillis > 0 ? Optional.of(Duration.ofMillis(found.longestMillis)) : Optional.empty());
    }

    /** Leaves out each path that only leads to another. */
    private static Set<String> longest(Set<String> paths) {
        Set<String> kept = new HashSet<>(paths);
        paths.forEach(path -> kept.remove(path.substring(0, Math.max(0, path.lastIndexOf('.')))));
        return Set.copyOf(kept);
    }

    private Origin visit(Expr expr) {
        if (expr instanceof Events) {
            events = true;
            return new Origin(Root.EVENT, "");
        } else if (expr instanceof Ref ref) {
            if (ref.isProfile()) {
                profileRoots.add("*");
                return new Origin(Root.PROFILE, "");
            }
            return slots.getOrDefault(ref.slot(), Origin.UNKNOWN);
        } else if (expr instanceof Field field) {
            if (field.object() instanceof Ref ref && ref.isProfile()) {
                profileRoots.add(field.name());
                return field(new Origin(Root.PROFILE, ""), field.name());
            }
            return field(visit(field.object()), field.name());
        } else if (expr instanceof Call call) {
            return call(call);
        } else if (expr instanceof Let let) {
            slots.put(let.slot(), visit(let.value()));
            return visit(let.body());
        } else if (expr instanceof Query query) {
            return bind(query.bindings());
        } else if (expr instanceof Over over) {
            bind(over.bindings());
            return visit(over.value());
        } else if (expr instanceof Chain chain) {
            Origin source = visit(chain.source());
            field(source, chain.timeField());
            for (Step step : chain.steps()) {
                slots.put(step.slot(), source);
                step.parts().forEach(this::visit);
            }
        } else if (expr instanceof Occurs occurs) {
            if (visit(occurs.subject()).equals(Origin.EVENT_TIME)) {
                occurs.times().forEach(time -> window(time, reach(occurs)));
            }
            occurs.times().forEach(this::visit);
        } else {
            expr.children().forEach(this::visit);
        }
        return Origin.UNKNOWN;
    }

    private Origin field(Origin holder, String name) {
        if (holder.root() == Root.UNKNOWN || holder.grouped()) {
            return Origin.UNKNOWN;
        }
        String path = holder.path().isEmpty() ? name : holder.path() + "." + name;
        (holder.root() == Root.EVENT ? eventFields : profileFields).add(path);
        return MAPS.contains(name) ? Origin.UNKNOWN : new Origin(holder.root(), path);
    }

    private Origin bind(List<Binding> bindings) {
        for (Binding binding : bindings) {
            slots.put(binding.slot(), visit(binding.source()));
            binding.conditions().forEach(this::visit);
        }
        return slots.getOrDefault(bindings.get(0).slot(), Origin.UNKNOWN);
    }

    private Origin call(Call call) {
        List<Origin> args = new ArrayList<>();
        for (Expr arg : call.args()) {
            if (arg instanceof Lambda lambda) {
                Origin source = args.get(0);
                slots.put(lambda.slot(), lambda.takesEntries() ? Origin.UNKNOWN : source);
                slots.put(
                        lambda.slot() + 1,
                        source.grouped() ? new Origin(source.root(), source.path()) : Origin.UNKNOWN);
                args.add(visit(lambda.body()));
            } else {
                args.add(visit(arg));
            }
        }
        if (call.fn() == Fn.IN_SEGMENT) {
            audienceIds.add((String) ((Literal) call.arg(0)).value());
        } else if (call.fn().isComparison() && args.contains(Origin.EVENT_TIME)) {
            call.args().forEach(time -> window(time, 0));
        }
        return switch (call.fn()) {
            case FILTER, HEAD, DISTINCT, TOP_N, BOTTOM_N, INTERSECTION -> args.get(0);
            case GROUP_BY -> new Origin(args.get(0).root(), args.get(0).path(), true);
            case MAP, MIN, MAX -> args.get(args.size() - 1);
            default -> Origin.UNKNOWN;
        };
    }

    /** How far before its time an {@code occurs} looks. */
    private static long reach(Occurs occurs) {
        Distance distance = occurs.distance();
        if (distance == null || occurs.relation() != Relation.BEFORE) {
            return 0;
        }
        return (distance.amount() + (distance.comparison().isOrdering() ? 0 : 1)) * distance.unit().millis;
    }

    private void window(Expr time, long reach) {
        if (time instanceof Period period) {
            long sinceStart = Period.isNow(period) ? 0 : (1L - period.offset()) * period.unit().millis;
            longestMillis = Math.max(longestMillis, sinceStart + reach);
        }
    }
}
