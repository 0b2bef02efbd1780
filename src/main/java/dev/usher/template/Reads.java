package dev.usher.template;

import static java.util.Objects.requireNonNullElse;

import io.pebbletemplates.pebble.node.ArgumentsNode;
import io.pebbletemplates.pebble.node.BodyNode;
import io.pebbletemplates.pebble.node.ForNode;
import io.pebbletemplates.pebble.node.IfNode;
import io.pebbletemplates.pebble.node.PrintNode;
import io.pebbletemplates.pebble.node.RenderableNode;
import io.pebbletemplates.pebble.node.SetNode;
import io.pebbletemplates.pebble.node.expression.ArrayExpression;
import io.pebbletemplates.pebble.node.expression.BinaryExpression;
import io.pebbletemplates.pebble.node.expression.ContextVariableExpression;
import io.pebbletemplates.pebble.node.expression.Expression;
import io.pebbletemplates.pebble.node.expression.FilterExpression;
import io.pebbletemplates.pebble.node.expression.FilterInvocationExpression;
import io.pebbletemplates.pebble.node.expression.FunctionOrMacroInvocationExpression;
import io.pebbletemplates.pebble.node.expression.GetAttributeExpression;
import io.pebbletemplates.pebble.node.expression.LiteralLongExpression;
import io.pebbletemplates.pebble.node.expression.LiteralStringExpression;
import io.pebbletemplates.pebble.node.expression.MapExpression;
import io.pebbletemplates.pebble.node.expression.RenderableNodeExpression;
import io.pebbletemplates.pebble.node.expression.TernaryExpression;
import io.pebbletemplates.pebble.node.expression.UnaryExpression;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the paths that a template reads, without running it. An empty path stands for a value of unknown origin. */
final class Reads {
    private static final int MAX_STEPS = 20;
    private static final Set<String> SAME_SHAPE = Set.of("default", "reverse", "slice", "added", "removed");
    private static final Set<String> ON_TEXT = Set.of("upper", "lower", "trim", "sha256", "urlencode", "escape");

    private final Source source;
    private final Set<Read> found = new LinkedHashSet<>();
    private final Map<String, List<String>> variables = new HashMap<>(Map.of("loop", List.of()));
    private final Set<String> assigned = new HashSet<>();

    private Reads(Source source) {
        this.source = source;
    }

    static List<Read> of(BodyNode body, Source source) {
        Reads reads = new Reads(source);
        reads.visit(body);
        // In a loop, a variable may be tested before the line that sets it.
        return reads.found.stream()
                .filter(read -> !reads.assigned.contains(read.step(0)))
                .toList();
    }

    /** A path as the template spells it; null if the expression is not a path. */
    static @Nullable String spellingOf(Expression<?> node) {
        if (node instanceof ContextVariableExpression variable) {
            return variable.getName();
        }
        if (!(node instanceof GetAttributeExpression attribute)) {
            return null;
        }
        String owner = requireNonNullElse(spellingOf(Statements.unfiltered(attribute.getNode())), "(…)");
        Expression<?> key = attribute.getAttributeNameExpression();
        if (key instanceof LiteralStringExpression name) {
            return owner + "." + name.getValue();
        }
        return owner + "["
                + (key instanceof LiteralLongExpression index
                        ? index.getValue()
                        : requireNonNullElse(spellingOf(key), "…"))
                + "]";
    }

    private void visit(@Nullable RenderableNode node) {
        if (node instanceof BodyNode body) {
            body.getChildren().forEach(this::visit);
        } else if (node instanceof PrintNode print) {
            use(print.getExpression(), true);
        } else if (node instanceof SetNode set) {
            variables.put(set.getName(), use(set.getValue(), false));
            assigned.add(set.getName());
        } else if (node instanceof IfNode choice) {
            choice.getConditionsWithBodies().forEach(branch -> {
                use(branch.getLeft(), false);
                visit(branch.getRight());
            });
            visit(choice.getElseBody());
        } else if (node instanceof ForNode loop) {
            String name = loop.getIterationVariable();
            List<String> outer = variables.put(name, then(use(loop.getIterable(), false), Read.ITEM));
            visit(loop.getBody());
            variables.compute(name, (key, inner) -> outer);
            visit(loop.getElseBody());
        }
    }

    private List<String> use(Expression<?> node, boolean printed) {
        List<String> path = trace(node, printed);
        if (!path.isEmpty()) {
            found.add(new Read(source.lineAt(Statements.unfiltered(node).getLineNumber()), path, printed));
        }
        return path;
    }

    private List<String> trace(Expression<?> node, boolean printed) {
        if (node instanceof ContextVariableExpression variable) {
            return variables.getOrDefault(variable.getName(), List.of(variable.getName()));
        } else if (node instanceof GetAttributeExpression attribute) {
            return then(trace(attribute.getNode(), false), stepOf(attribute.getAttributeNameExpression()));
        } else if (node instanceof FilterExpression filter) {
            return traceFilter(filter);
        }
        useOperands(node, printed);
        return List.of();
    }

    private String stepOf(Expression<?> key) {
        use(key, false);
        if (key instanceof LiteralStringExpression name) {
            return name.getValue();
        }
        return key instanceof LiteralLongExpression ? Read.ITEM : Read.ANY;
    }

    private List<String> traceFilter(FilterExpression filter) {
        String name = Expressions.nameOf(filter);
        useArguments(((FilterInvocationExpression) filter.getRightExpression()).getArgs(), false);
        if (SAME_SHAPE.contains(name)) {
            return trace(filter.getLeftExpression(), false);
        } else if (name.equals("first") || name.equals("last")) {
            return then(trace(filter.getLeftExpression(), false), Read.ITEM);
        }
        use(filter.getLeftExpression(), ON_TEXT.contains(name));
        return List.of();
    }

    private void useOperands(Expression<?> node, boolean printed) {
        if (node instanceof RenderableNodeExpression block) {
            visit(block.getNode());
        } else if (node instanceof BinaryExpression<?> binary) {
            use(binary.getLeftExpression(), false);
            use(binary.getRightExpression(), false);
        } else if (node instanceof UnaryExpression unary) {
            use(unary.getChildExpression(), false);
        } else if (node instanceof TernaryExpression choice) {
            use(choice.getExpression1(), false);
            use(choice.getExpression2(), printed);
            use(choice.getExpression3(), printed);
        } else if (node instanceof ArrayExpression array) {
            array.getValues().forEach(item -> use(item, false));
        } else if (node instanceof MapExpression map) {
            map.getEntries().forEach((key, value) -> List.of(key, value).forEach(part -> use(part, false)));
        } else if (node instanceof FunctionOrMacroInvocationExpression call) {
            useArguments(call.getArguments(), call.getFunctionName().equals("formUrlEncode"));
        }
    }

    private void useArguments(ArgumentsNode arguments, boolean printed) {
        if (arguments.getPositionalArgs() != null) {
            arguments.getPositionalArgs().forEach(argument -> use(argument.getValueExpression(), printed));
            arguments.getNamedArgs().forEach(argument -> use(argument.getValueExpression(), printed));
        }
    }

    private static List<String> then(List<String> path, String step) {
        return path.isEmpty() || path.size() >= MAX_STEPS
                ? List.of()
                : Stream.concat(path.stream(), Stream.of(step)).toList();
    }
}
