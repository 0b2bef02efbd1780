package dev.usher.pql;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.pql.Expr.Binding;
import dev.usher.pql.Expr.Call;
import dev.usher.pql.Expr.Chain;
import dev.usher.pql.Expr.Distance;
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
import dev.usher.pql.Expr.Relation;
import dev.usher.pql.Expr.Step;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** Turns {@code pql/json} into a checked syntax tree. Paths in its messages start at {@code $}, the root node. */
final class TreeReader {
    static final int MAX_LENGTH = 2_000_000;
    private static final int MAX_NODES = 30_000;

    private static final List<String> NODE_TYPES = List.of(
            "literal",
            "list",
            "object",
            "parameterReference",
            "varRef",
            "item",
            "fieldLookup",
            "fnApply",
            "let",
            "select",
            "exists",
            "forall",
            "aggregate",
            "period",
            "occurs",
            "chain");

    /** One level of a rule takes up to four of JSON, which is deeper than {@link Json#parse} goes. */
    private static final ObjectReader JSON = new ObjectMapper(JsonFactory.builder()
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxNestingDepth(4 * Checker.MAX_DEPTH)
                            .build())
                    .build())
            .reader()
            .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    private final Scope scope = new Scope();
    private final Map<Expr, Place> places = new IdentityHashMap<>();

    private TreeReader() {}

    static Expr read(String tree) {
        if (tree.length() > MAX_LENGTH) {
            throw new BadInput(
                    "The pql/json is " + tree.length() + " characters long; the limit is " + MAX_LENGTH + ".");
        }
        Fields root = Fields.of(parse(tree), "$");
        // Counted first, since each node that is read keeps its whole path, which in a deep tree is long.
        if (objectsIn(root.node()) > MAX_NODES) {
            throw new BadInput("The pql/json has more than " + MAX_NODES + " nodes. Split the rule into audiences.");
        }
        TreeReader reader = new TreeReader();
        return Checker.check(reader.expr(root), reader.places, at(root));
    }

    private static int objectsIn(JsonNode node) {
        int count = node.isObject() ? 1 : 0;
        for (JsonNode child : node) {
            count += objectsIn(child);
        }
        return count;
    }

    private static JsonNode parse(String tree) {
        try {
            return JSON.readTree(tree);
        } catch (StreamConstraintsException e) {
            throw new BadInput("The pql/json nests more than " + Checker.MAX_DEPTH
                    + " levels deep, or has an overlong key or number.");
        } catch (JsonProcessingException e) {
            JsonLocation at = requireNonNullElse(e.getLocation(), JsonLocation.NA);
            throw new BadInput("The pql/json is not valid JSON at line " + at.getLineNr() + ", column "
                    + at.getColumnNr() + ". If the rule is text, give its format as pql/text.");
        }
    }

    private static Place at(Fields node) {
        return problem -> new BadInput(node.path(), "is not valid: " + problem);
    }

    private Expr expr(Fields node) {
        String type = node.text("nodeType");
        Expr expr =
                switch (type) {
                    case "literal" -> literal(node);
                    case "list" -> new ListOf(exprs(node, "items"));
                    case "object" -> object(node);
                    case "parameterReference" -> parameter(node);
                    case "varRef" ->
                        scope.variable(name(node, "varName"))
                                .orElseThrow(() -> node.bad("varName", "is not declared by any node around it"));
                    case "item" -> scope.item(node.integer("up", 0, Checker.MAX_DEPTH, 0), at(node));
                    case "fieldLookup" -> Expr.field(expr(node.object("object")), name(node, "fieldName"));
                    case "fnApply" -> call(node);
                    case "let" -> let(node);
                    case "select", "exists", "forall" -> query(node);
                    case "aggregate" -> over(node);
                    case "period" ->
                        new Period(Unit.named(node.text("unit"), at(node)), node.integer("offset", -1, 1, 0));
                    case "occurs" -> occurs(expr(node.object("value")), node.object("when"), time -> time);
                    case "chain" -> chain(node);
                    case "lambda" ->
                        throw at(node).bad(
                                        "a lambda can only be the second of the params of a function such as filter.");
                    default -> throw at(node).unknown("nodeType", type, NODE_TYPES.stream());
                };
        places.putIfAbsent(expr, at(node));
        return expr;
    }

    private List<Expr> exprs(Fields node, String name) {
        List<Expr> exprs = new ArrayList<>();
        for (Fields child : node.objects(name)) {
            exprs.add(expr(child));
        }
        return exprs;
    }

    private static String name(Fields node, String field) {
        return node.text(field, Checker.MAX_NAME_LENGTH);
    }

    private Expr literal(Fields node) {
        String type = node.text("literalType");
        JsonNode value = node.value("value");
        boolean fits =
                switch (type) {
                    case "String" -> value.isTextual();
                    case "Boolean" -> value.isBoolean();
                    case "Integer", "Long", "Double", "Decimal" -> value.isNumber();
                    case "List" -> value.isArray();
                    case "XDMObject" -> value.asText().equals("profile");
                    default ->
                        throw node.bad(
                                "literalType",
                                "must be String, Boolean, Integer, Long, Double, Decimal, List or XDMObject");
                };
        if (!fits) {
            throw node.bad("value", "does not fit the literalType " + type);
        }
        return type.equals("XDMObject") ? scope.profile() : constant(value, node);
    }

    private static Expr constant(JsonNode value, Fields node) {
        if (value.isArray()) {
            List<Expr> items = new ArrayList<>();
            for (JsonNode item : value) {
                items.add(constant(item, node));
            }
            return new ListOf(items);
        }
        Object scalar = Values.scalar(value);
        if (scalar == null) {
            throw node.bad("value", "may hold only strings, finite numbers, booleans and lists of them");
        }
        return new Literal(scalar);
    }

    private Expr object(Fields node) {
        List<Expr> values = exprs(node, "values");
        if (node.node().path("keys").size() != values.size()) {
            throw node.bad("values", "must have one entry for each of the keys");
        }
        return new ObjectOf(node.texts("keys"), values);
    }

    private Expr parameter(Fields node) {
        if (node.value("position").asInt() != 1) {
            throw node.bad("position", "must be 1, the profile");
        }
        return scope.profile();
    }

    private Expr call(Fields node) {
        String name = node.text("fnName");
        Fn fn = name.equals("!") ? Fn.NOT : Fn.named(name, at(node));
        List<Expr> args = new ArrayList<>();
        for (Fields param : node.objects("params")) {
            args.add(fn.form == Fn.Form.PER_ITEM && args.size() == 1 ? lambda(param) : expr(param));
        }
        return (fn == Fn.AND || fn == Fn.OR) && !args.isEmpty() ? Expr.join(fn, args) : new Call(fn, args);
    }

    private Expr lambda(Fields node) {
        if (!node.text("nodeType").equals("lambda")) {
            throw node.bad("nodeType", "must be lambda, since this is evaluated for each item");
        }
        if (node.node().path("varNames").size() > 2) {
            throw node.bad("varNames", "may name an item, or a key and its value, and no more");
        }
        List<String> parameters = node.only("nodeType", "varNames", "body").texts("varNames");
        int slot = scope.declare(parameters, at(node));
        Lambda lambda = new Lambda(parameters, slot, expr(node.object("body")));
        scope.leave(slot);
        return lambda;
    }

    private Expr let(Fields node) {
        Expr value = expr(node.object("value"));
        String name = name(node, "varName");
        int slot = scope.declare(name, at(node));
        Expr body = expr(node.object("body"));
        scope.leave(slot);
        return new Let(name, slot, value, body);
    }

    private Expr query(Fields node) {
        int slot = scope.depth();
        List<Binding> bindings = bindings(node);
        scope.leave(slot);
        return new Query(node.choice("nodeType", Quantifier.class), bindings);
    }

    private Expr over(Fields node) {
        if (!Fn.isAggregate(node.text("fnName"))) {
            throw node.bad("fnName", "must be sum, average, min or max");
        }
        int slot = scope.depth();
        List<Binding> bindings = bindings(node);
        Expr value = expr(node.object("value"));
        scope.leave(slot);
        return new Over(Fn.named(node.text("fnName"), at(node)), value, bindings);
    }

    private List<Binding> bindings(Fields node) {
        List<Binding> bindings = new ArrayList<>();
        for (Fields variable : node.objects("variables")) {
            Expr source = expr(variable.object("from"));
            String name = name(variable, "varName");
            int slot = scope.declare(name, at(variable));
            bindings.add(
                    new Binding(name, slot, source, variable.has("where") ? expr(variable.object("where")) : null));
        }
        return bindings;
    }

    private Occurs occurs(Expr subject, Fields when, UnaryOperator<Expr> asTime) {
        Relation relation =
                when.only("comparison", "amount", "unit", "relation", "times").choice("relation", Relation.class);
        List<Expr> times = exprs(when, "times");
        if (times.size() != (relation == Relation.BETWEEN ? 2 : 1)) {
            throw when.bad("times", "must hold two times for between, and otherwise one");
        }
        Distance distance = null;
        if (when.has("comparison") || when.has("amount") || when.has("unit")) {
            Fn comparison = Fn.named(when.text("comparison"), at(when));
            if (!comparison.isComparison() || relation == Relation.ON || relation == Relation.BETWEEN) {
                throw when.bad("comparison", "must be =, !=, <, <=, > or >=, with the relation before, after or from");
            }
            Unit unit = Unit.named(when.text("unit"), at(when));
            distance = new Distance(comparison, when.whole("amount", 0, Checker.longestDistance(unit)), unit);
        }
        return new Occurs(
                subject, distance, relation, times.stream().map(asTime).toList());
    }

    private Expr chain(Fields node) {
        Expr source = expr(node.object("from"));
        String timeField = name(node, "timeField");
        int first = scope.depth();
        List<Step> steps = new ArrayList<>();
        for (Fields step : node.objects("steps")) {
            String label = name(step.only("label", "what", "when", "count"), "label");
            int slot = scope.beginStep(label, first, at(step));
            Expr what = expr(step.object("what"));
            Expr time = new Field(new Ref("", slot), timeField);
            Occurs when = step.has("when")
                    ? occurs(time, step.object("when"), each -> Scope.timeOfLabel(each, first, timeField))
                    : null;
            scope.endStep();
            steps.add(new Step(label, slot, what, when, step.integer("count", 1, Run.MAX_ITEMS, 1)));
        }
        scope.leave(first);
        return new Chain(source, timeField, steps);
    }
}
