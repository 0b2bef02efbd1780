package dev.usher.pql;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Json;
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
import dev.usher.pql.Expr.Query;
import dev.usher.pql.Expr.Ref;
import dev.usher.pql.Expr.Step;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes {@code pql/json}: Adobe's nodes where their shape is published, and Usher's own for the rest. */
final class TreeWriter {
    private TreeWriter() {}

    static ObjectNode write(Expr expr) {
        if (expr instanceof Literal literal) {
            return literal(literal.value());
        } else if (expr instanceof ListOf list) {
            return list.constants()
                    .map(TreeWriter::literal)
                    .orElseGet(() -> with(node("list"), "items", list.children()));
        } else if (expr instanceof ObjectOf object) {
            ObjectNode node = node("object");
            object.keys().forEach(node.putArray("keys")::add);
            return with(node, "values", object.children());
        } else if (expr instanceof Ref ref) {
            return ref(ref);
        } else if (expr instanceof Field field) {
            return with(node("fieldLookup").put("fieldName", field.name()), "object", field.object());
        } else if (expr instanceof Call call) {
            return with(node("fnApply").put("fnName", call.fn().spelling), "params", call.args());
        } else if (expr instanceof Lambda lambda) {
            ObjectNode node = node("lambda");
            lambda.parameters().forEach(node.putArray("varNames")::add);
            return with(node, "body", lambda.body());
        } else if (expr instanceof Let let) {
            return with(with(node("let").put("varName", let.name()), "value", let.value()), "body", let.body());
        } else if (expr instanceof Query query) {
            return variables(node(Wording.word(query.quantifier())), query.bindings());
        } else if (expr instanceof Over over) {
            ObjectNode node = node("aggregate").put("fnName", over.aggregate().spelling);
            return variables(with(node, "value", over.value()), over.bindings());
        } else if (expr instanceof Period period) {
            return node("period").put("unit", period.unit().spelling(1)).put("offset", period.offset());
        } else if (expr instanceof Occurs occurs) {
            return with(node("occurs"), "value", occurs.subject()).set("when", when(occurs));
        } else if (expr instanceof Chain chain) {
            return chain(chain);
        }
        return write(new Field(new Ref("", 0), Expr.EVENTS));
    }

    private static ObjectNode literal(Object value) {
        String type = value instanceof List<?>
                ? "List"
                : value instanceof Long ? "Integer" : value.getClass().getSimpleName();
        return node("literal").put("literalType", type).set("value", Json.tree(value));
    }

    private static ObjectNode ref(Ref ref) {
        if (ref.isProfile()) {
            return node("parameterReference").put("position", 1);
        }
        return ref.isItem()
                ? node("item").put("up", ref.name().length())
                : node("varRef").put("varName", ref.name());
    }

    private static ObjectNode variables(ObjectNode node, List<Binding> bindings) {
        ArrayNode variables = node.putArray("variables");
        for (Binding binding : bindings) {
            ObjectNode variable = node("varDecl").put("varName", binding.name());
            variables.add(with(with(variable, "from", binding.source()), "where", binding.where()));
        }
        return node;
    }

    private static ObjectNode when(Occurs occurs) {
        ObjectNode when = Json.object();
        Distance distance = occurs.distance();
        if (distance != null) {
            when.put("comparison", distance.comparison().spelling)
                    .put("amount", distance.amount())
                    .put("unit", distance.unit().spelling(1));
        }
        return with(when.put("relation", Wording.word(occurs.relation())), "times", occurs.times());
    }

    private static ObjectNode chain(Chain chain) {
        ObjectNode node = with(node("chain"), "from", chain.source()).put("timeField", chain.timeField());
        ArrayNode steps = node.putArray("steps");
        for (Step step : chain.steps()) {
            ObjectNode written = with(steps.addObject().put("label", step.label()), "what", step.what());
            Occurs when = step.when();
            if (when != null) {
                written.set("when", when(when));
            }
            written.put("count", step.count());
        }
        return node;
    }

    private static ObjectNode node(String type) {
        return Json.object().put("nodeType", type);
    }

    private static ObjectNode with(ObjectNode node, String name, @Nullable Expr child) {
        return child == null ? node : node.set(name, write(child));
    }

    private static ObjectNode with(ObjectNode node, String name, List<Expr> children) {
        ArrayNode array = node.putArray(name);
        children.forEach(child -> array.add(write(child)));
        return node;
    }
}
