package dev.usher.dataprep;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.BadInput;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.jexl3.parser.ASTAndNode;
import org.apache.commons.jexl3.parser.ASTArrayAccess;
import org.apache.commons.jexl3.parser.ASTArrayLiteral;
import org.apache.commons.jexl3.parser.ASTEmptyFunction;
import org.apache.commons.jexl3.parser.ASTFalseNode;
import org.apache.commons.jexl3.parser.ASTFunctionNode;
import org.apache.commons.jexl3.parser.ASTIdentifier;
import org.apache.commons.jexl3.parser.ASTIdentifierAccess;
import org.apache.commons.jexl3.parser.ASTJexlLambda;
import org.apache.commons.jexl3.parser.ASTMapLiteral;
import org.apache.commons.jexl3.parser.ASTMethodNode;
import org.apache.commons.jexl3.parser.ASTNotNode;
import org.apache.commons.jexl3.parser.ASTNullLiteral;
import org.apache.commons.jexl3.parser.ASTNullpNode;
import org.apache.commons.jexl3.parser.ASTNumberLiteral;
import org.apache.commons.jexl3.parser.ASTOrNode;
import org.apache.commons.jexl3.parser.ASTReference;
import org.apache.commons.jexl3.parser.ASTReferenceExpression;
import org.apache.commons.jexl3.parser.ASTSizeFunction;
import org.apache.commons.jexl3.parser.ASTStringLiteral;
import org.apache.commons.jexl3.parser.ASTSubNode;
import org.apache.commons.jexl3.parser.ASTTernaryNode;
import org.apache.commons.jexl3.parser.ASTTrueNode;
import org.apache.commons.jexl3.parser.ASTUnaryMinusNode;
import org.apache.commons.jexl3.parser.ASTVar;
import org.apache.commons.jexl3.parser.JexlNode;
import org.jspecify.annotations.Nullable;

/**
 * Turns JEXL's syntax tree into code over JSON values. JEXL's own interpreter is never run, so no expression can reach a
 * Java class, and any syntax that is not listed here is refused.
 */
final class Compiler {
    /** The functions that need more than their arguments' values. */
    static final Map<String, String> FORMS = Map.of(
            "iif", "iif(test, ifTrue, ifFalse)",
            "filterArray", "filterArray(array, x -> test)",
            "transformArray", "transformArray(array, x -> value)",
            "now", "now()",
            "timestamp", "timestamp()");

    interface Code {
        JsonNode run(Scope scope);
    }

    record Scope(JsonNode source, Instant now, Budget budget, Map<String, JsonNode> variables) {
        Scope with(String name, JsonNode value) {
            Map<String, JsonNode> more = new HashMap<>(variables);
            more.put(name, value);
            return new Scope(source, now, budget, more);
        }
    }

    private final Map<String, DataPath> wrapped;
    private final Set<String> roots = new LinkedHashSet<>();
    private final Deque<String> parameters = new ArrayDeque<>();

    /** @param wrapped the paths written as <code>${…}</code>, by the names that stand in for them */
    Compiler(Map<String, DataPath> wrapped) {
        this.wrapped = wrapped;
    }

    Set<String> roots() {
        return roots;
    }

    Code compile(JexlNode node) {
        Code code = unpaid(node);
        return scope -> scope.budget().pay(code.run(scope));
    }

    private Code unpaid(JexlNode node) {
        if (node instanceof ASTIdentifier name && !(node instanceof ASTVar)) {
            return name(name.getName());
        } else if (node instanceof ASTReference) {
            Code code = unpaid(node.jjtGetChild(0));
            for (int i = 1; i < node.jjtGetNumChildren(); i++) {
                code = step(code, node.jjtGetChild(i));
            }
            return code;
        } else if (node instanceof ASTFunctionNode
                && node.jjtGetChild(0) instanceof ASTIdentifier name
                && name.getNamespace() == null) {
            return FORMS.containsKey(name.getName())
                    ? form(name.getName(), node.jjtGetChild(1))
                    : call(name.getName(), children(node.jjtGetChild(1)));
        } else if (node instanceof ASTStringLiteral text) {
            return constant(text.getLiteral());
        } else if (node instanceof ASTNumberLiteral number) {
            return constant(number.getLiteral());
        } else if (node instanceof ASTTrueNode || node instanceof ASTFalseNode) {
            return constant(node instanceof ASTTrueNode);
        } else if (node instanceof ASTNullLiteral) {
            return constant(null);
        } else if (node instanceof ASTMapLiteral) {
            return call(
                    "to_object",
                    nodes(node).flatMap(entry -> children(entry).stream()).toList());
        }
        return operator(node);
    }

    private Code operator(JexlNode node) {
        if (node instanceof ASTJexlLambda) {
            throw new BadInput("a lambda can only be the second argument of filterArray or transformArray.");
        }
        List<Code> parts = children(node);
        BinaryOperator<JsonNode> binary = Operators.BINARY.get(node.getClass());
        if (binary != null) {
            return scope ->
                    parts.stream().map(part -> part.run(scope)).reduce(binary).orElseThrow();
        } else if (node instanceof ASTArrayLiteral) {
            return scope -> Values.of(parts.stream().map(part -> part.run(scope)));
        } else if (node instanceof ASTAndNode) {
            return scope -> Values.of(parts.stream().allMatch(part -> Values.isTrue(part.run(scope))));
        } else if (node instanceof ASTOrNode) {
            return scope -> Values.of(parts.stream().anyMatch(part -> Values.isTrue(part.run(scope))));
        } else if (node instanceof ASTNotNode) {
            return scope -> Values.of(!Values.isTrue(parts.get(0).run(scope)));
        } else if (node instanceof ASTUnaryMinusNode) {
            return scope -> requireNonNull(Operators.BINARY.get(ASTSubNode.class))
                    .apply(Values.of(0), parts.get(0).run(scope));
        } else if (node instanceof ASTTernaryNode) {
            return choice(parts.get(0), parts.get(parts.size() - 2), parts.get(parts.size() - 1));
        } else if (node instanceof ASTNullpNode) {
            return call("coalesce", parts);
        } else if (node instanceof ASTSizeFunction || node instanceof ASTEmptyFunction) {
            return call(node instanceof ASTSizeFunction ? "size_of" : "is_empty", parts);
        } else if (node instanceof ASTReferenceExpression && parts.size() == 1) {
            return parts.get(0);
        }
        throw unsupported();
    }

    private static BadInput unsupported() {
        return new BadInput("it may hold only fields, values, functions and the operators "
                + String.join(" ", Operators.SYMBOLS) + ".");
    }

    private static Code constant(@Nullable Object value) {
        JsonNode node = Values.of(value);
        return scope -> node;
    }

    private Code name(String name) {
        if (parameters.contains(name)) {
            return scope -> Values.of(scope.variables().get(name));
        }
        DataPath path = wrapped.getOrDefault(name, DataPath.of(name));
        roots.add(path.root());
        return scope -> Values.of(path.read(scope.source()));
    }

    private Code step(Code holder, JexlNode step) {
        if (step instanceof ASTMethodNode && step.jjtGetChild(0) instanceof ASTIdentifierAccess method) {
            return call(
                    method.getName(),
                    Stream.concat(Stream.of(holder), children(step.jjtGetChild(1)).stream())
                            .toList());
        } else if (step instanceof ASTIdentifierAccess field) {
            DataPath path = wrapped.getOrDefault(field.getName(), DataPath.of(field.getName()));
            return scope -> Values.of(path.read(holder.run(scope)));
        } else if (step instanceof ASTArrayAccess) {
            List<Code> keys = children(step);
            return scope ->
                    keys.stream().map(key -> key.run(scope)).reduce(holder.run(scope), CollectionFunctions::member);
        }
        throw unsupported();
    }

    private static Code call(String name, List<Code> arguments) {
        Functions.Body body = Functions.ALL.get(name, arguments.size()).body();
        return scope -> {
            List<JsonNode> values =
                    arguments.stream().map(one -> one.run(scope)).toList();
            try {
                return Values.of(body.call(new Arguments(values, scope.source(), scope.budget())));
            } catch (BadInput
                    | DateTimeException
                    | IllegalArgumentException
                    | IllegalStateException
                    | ArithmeticException e) {
                throw new BadInput(name + ": " + e.getMessage());
            }
        };
    }

    private Code form(String name, JexlNode arguments) {
        int count = arguments.jjtGetNumChildren();
        if (name.equals("iif") && count == 3) {
            List<Code> parts = children(arguments);
            return choice(parts.get(0), parts.get(1), parts.get(2));
        } else if (name.equals("now") && count == 0) {
            return scope -> Values.of(scope.now().atZone(ZoneOffset.UTC));
        } else if (name.equals("timestamp") && count == 0) {
            return scope -> Values.of(scope.now().toEpochMilli());
        } else if (name.endsWith("Array")
                && count == 2
                && arguments.jjtGetChild(1) instanceof ASTJexlLambda lambda
                && lambda.getArgCount() == 1) {
            return perItem(name.equals("filterArray"), compile(arguments.jjtGetChild(0)), lambda);
        }
        throw new BadInput(name + " has the wrong arguments; write " + FORMS.get(name) + ".");
    }

    private Code perItem(boolean filter, Code array, ASTJexlLambda lambda) {
        String parameter = lambda.getParameters()[0];
        parameters.push(parameter);
        Code body = compile(lambda.jjtGetChild(lambda.jjtGetNumChildren() - 1));
        parameters.pop();
        return scope -> {
            JsonNode items = array.run(scope);
            if (Values.isNull(items)) {
                return items;
            }
            return Values.of(
                    filter
                            ? items.valueStream().filter(item -> Values.isTrue(body.run(scope.with(parameter, item))))
                            : items.valueStream().map(item -> body.run(scope.with(parameter, item))));
        };
    }

    private static Code choice(Code test, Code ifTrue, Code ifFalse) {
        return scope -> (Values.isTrue(test.run(scope)) ? ifTrue : ifFalse).run(scope);
    }

    private static Stream<JexlNode> nodes(JexlNode parent) {
        return IntStream.range(0, parent.jjtGetNumChildren()).mapToObj(parent::jjtGetChild);
    }

    private List<Code> children(JexlNode parent) {
        return nodes(parent).map(this::compile).toList();
    }
}
