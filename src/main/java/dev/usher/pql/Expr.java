package dev.usher.pql;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The syntax tree. Names are already resolved to slots: slot 0 is the profile, and each variable or item takes the
 * lowest slot that is free where it is declared.
 */
sealed interface Expr {
    String EVENTS = "xEvent";
    String TIMESTAMP = "timestamp";
    String EVENT_TYPE = "eventType";

    default List<Expr> children() {
        return List.of();
    }

    /** This node and all below it. */
    default List<Expr> nodes() {
        List<Expr> nodes = new ArrayList<>(List.of(this));
        for (int i = 0; i < nodes.size(); i++) {
            nodes.addAll(nodes.get(i).children());
        }
        return nodes;
    }

    /** Whether this reads any slot from {@code from} up to but excluding {@code to}. */
    default boolean uses(int from, int to) {
        return nodes().stream().anyMatch(node -> node instanceof Ref ref && ref.slot() >= from && ref.slot() < to);
    }

    /** The conditions that must all hold for this one to. */
    default List<Expr> conjuncts() {
        return this instanceof Call call && call.fn() == Fn.AND ? call.args() : List.of(this);
    }

    /** {@code xEvent} at the start of a path means the profile's events, even inside a filter. */
    static Expr field(Expr object, String name) {
        boolean events = name.equals(EVENTS) && object instanceof Ref ref && (ref.isProfile() || ref.isCurrentItem());
        return events ? new Events() : new Field(object, name);
    }

    /** Joins conditions with {@code and} or {@code or} into one flat node, so that a long list is not a deep tree. */
    static Expr join(Fn junction, List<Expr> operands) {
        List<Expr> flat = new ArrayList<>();
        for (Expr operand : operands) {
            flat.addAll(operand instanceof Call call && call.fn() == junction ? call.args() : List.of(operand));
        }
        return flat.size() == 1 ? flat.get(0) : new Call(junction, flat);
    }

    /** A string, a boolean, or a number as {@link Values#number} makes it. */
    record Literal(Object value) implements Expr {}

    record ListOf(List<Expr> children) implements Expr {
        /** The values, if all the items are literals. */
        Optional<List<Object>> constants() {
            return children.stream().allMatch(Literal.class::isInstance)
                    ? Optional.of(children.stream()
                            .map(item -> ((Literal) item).value())
                            .toList())
                    : Optional.empty();
        }
    }

    record ObjectOf(List<String> keys, List<Expr> children) implements Expr {}

    /** The name is a variable's, {@code $1}, a run of carets, or empty for the current item. */
    record Ref(String name, int slot) implements Expr {
        boolean isProfile() {
            return slot == 0;
        }

        boolean isCurrentItem() {
            return name.isEmpty();
        }

        boolean isItem() {
            return isCurrentItem() || name.startsWith("^");
        }
    }

    record Events() implements Expr {}

    record Field(Expr object, String name) implements Expr {
        @Override
        public List<Expr> children() {
            return List.of(object);
        }
    }

    /** An operator or function. A method's receiver is its first argument. */
    record Call(Fn fn, List<Expr> args) implements Expr {
        Expr arg(int index) {
            return args.get(index);
        }

        /** What {@code filter} or {@code exists} searches, unless it goes through a map by key and value. */
        Optional<Binding> search() {
            return (fn == Fn.FILTER || fn == Fn.EXISTS) && arg(1) instanceof Lambda test && !test.takesEntries()
                    ? Optional.of(new Binding("", test.slot(), arg(0), test.body()))
                    : Optional.empty();
        }

        @Override
        public List<Expr> children() {
            return args;
        }
    }

    /** A per-item argument. With no parameters its bare paths start at the item; two name a key and its value. */
    record Lambda(List<String> parameters, int slot, Expr body) implements Expr {
        boolean takesEntries() {
            return parameters.size() == 2;
        }

        @Override
        public List<Expr> children() {
            return List.of(body);
        }
    }

    record Let(String name, int slot, Expr value, Expr body) implements Expr {
        @Override
        public List<Expr> children() {
            return List.of(value, body);
        }
    }

    record Binding(
            String name, int slot, Expr source, @Nullable Expr where) {
        List<Expr> conditions() {
            return where == null ? List.of() : where.conjuncts();
        }

        Stream<Expr> parts() {
            return where == null ? Stream.of(source) : Stream.of(source, where);
        }
    }

    enum Quantifier {
        SELECT,
        EXISTS,
        FORALL
    }

    record Query(Quantifier quantifier, List<Binding> bindings) implements Expr {
        @Override
        public List<Expr> children() {
            return bindings.stream().flatMap(Binding::parts).toList();
        }
    }

    /** {@code sum value over bindings} and its like. */
    record Over(Fn aggregate, Expr value, List<Binding> bindings) implements Expr {
        @Override
        public List<Expr> children() {
            return Stream.concat(bindings.stream().flatMap(Binding::parts), Stream.of(value))
                    .toList();
        }
    }

    /** The calendar period that lies {@code offset} units from the present one. Now is the present millisecond. */
    record Period(Unit unit, int offset) implements Expr {
        static final Map<String, Period> NAMED = Map.of(
                "now", new Period(Unit.MILLISECOND, 0),
                "yesterday", new Period(Unit.DAY, -1),
                "today", new Period(Unit.DAY, 0),
                "tomorrow", new Period(Unit.DAY, 1));

        /** The words for the offsets -1, 0 and 1. */
        static final List<String> OFFSETS = List.of("last", "this", "next");

        static boolean isNow(Expr expr) {
            return expr instanceof Period period && period.unit == Unit.MILLISECOND && period.offset == 0;
        }
    }

    enum Relation {
        ON,
        BEFORE,
        AFTER,
        FROM,
        BETWEEN
    }

    record Distance(Fn comparison, long amount, Unit unit) {}

    /** There are two times for {@code between}, and otherwise one. */
    record Occurs(Expr subject, @Nullable Distance distance, Relation relation, List<Expr> times) implements Expr {
        @Override
        public List<Expr> children() {
            return Stream.concat(Stream.of(subject), times.stream()).toList();
        }
    }

    record Step(String label, int slot, Expr what, @Nullable Occurs when, int count) {
        Stream<Expr> parts() {
            return when == null ? Stream.of(what) : Stream.of(what, when);
        }

        List<Expr> conditions() {
            return parts().flatMap(part -> part.conjuncts().stream()).toList();
        }
    }

    record Chain(Expr source, String timeField, List<Step> steps) implements Expr {
        /** The slot of the first label; the others follow it. */
        int slot() {
            return steps.get(0).slot();
        }

        @Override
        public List<Expr> children() {
            return Stream.concat(Stream.of(source), steps.stream().flatMap(Step::parts))
                    .toList();
        }
    }
}
