package dev.usher.template;

import io.pebbletemplates.pebble.error.PebbleException;
import io.pebbletemplates.pebble.node.ArgumentsNode;
import io.pebbletemplates.pebble.node.TestInvocationExpression;
import io.pebbletemplates.pebble.node.expression.AndExpression;
import io.pebbletemplates.pebble.node.expression.ArrayExpression;
import io.pebbletemplates.pebble.node.expression.BinaryExpression;
import io.pebbletemplates.pebble.node.expression.ContextVariableExpression;
import io.pebbletemplates.pebble.node.expression.Expression;
import io.pebbletemplates.pebble.node.expression.FilterExpression;
import io.pebbletemplates.pebble.node.expression.FilterInvocationExpression;
import io.pebbletemplates.pebble.node.expression.FunctionOrMacroInvocationExpression;
import io.pebbletemplates.pebble.node.expression.GetAttributeExpression;
import io.pebbletemplates.pebble.node.expression.LiteralBooleanExpression;
import io.pebbletemplates.pebble.node.expression.LiteralDoubleExpression;
import io.pebbletemplates.pebble.node.expression.LiteralLongExpression;
import io.pebbletemplates.pebble.node.expression.LiteralNullExpression;
import io.pebbletemplates.pebble.node.expression.LiteralStringExpression;
import io.pebbletemplates.pebble.node.expression.MapExpression;
import io.pebbletemplates.pebble.node.expression.NegativeTestExpression;
import io.pebbletemplates.pebble.node.expression.OrExpression;
import io.pebbletemplates.pebble.node.expression.PositiveTestExpression;
import io.pebbletemplates.pebble.node.expression.RenderableNodeExpression;
import io.pebbletemplates.pebble.node.expression.TernaryExpression;
import io.pebbletemplates.pebble.node.expression.UnaryExpression;
import io.pebbletemplates.pebble.node.expression.UnaryMinusExpression;
import io.pebbletemplates.pebble.node.expression.UnaryNotExpression;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Compiles Pebble's expressions. What is not listed here is refused. */
final class Expressions {
    private final Source source;
    private final Set<String> literals = Collections.newSetFromMap(new IdentityHashMap<>());

    interface Value {
        @Nullable
        Object of(Run run);
    }

    Expressions(Source source) {
        this.source = source;
    }

    /** The template's string literals, by identity. */
    Set<String> literals() {
        return literals;
    }

    static String nameOf(FilterExpression filter) {
        return ((FilterInvocationExpression) filter.getRightExpression()).getFilterName();
    }

    Value compile(Expression<?> node) {
        return source.nested(node.getLineNumber(), () -> {
            if (node instanceof FilterExpression filter) {
                return filter(filter, compile(filter.getLeftExpression()));
            } else if (node instanceof BinaryExpression<?> binary) {
                return binary(binary);
            } else if (node instanceof UnaryExpression unary) {
                return unary(unary);
            }
            return term(node);
        });
    }

    /** The filters of a filter tag, applied to {@code block}. */
    Value compileFilters(Expression<?> node, Value block) {
        return node instanceof RenderableNodeExpression
                ? block
                : source.nested(node.getLineNumber(), () -> {
                    FilterExpression filter = (FilterExpression) node;
                    return filter(filter, compileFilters(filter.getLeftExpression(), block));
                });
    }

    private Value term(Expression<?> node) {
        if (node instanceof ContextVariableExpression variable) {
            return run -> run.get(variable.getName());
        } else if (node instanceof GetAttributeExpression attribute) {
            if (attribute.getArgumentsNode() != null) {
                throw source.errorAt(node.getLineNumber(), "methods cannot be called. Use a filter, as in x | length.");
            }
            Value owner = compile(attribute.getNode());
            Value key = compile(attribute.getAttributeNameExpression());
            return run -> run.attribute(owner.of(run), key.of(run));
        } else if (node instanceof TernaryExpression choice) {
            Value condition = compile(choice.getExpression1());
            Value then = compile(choice.getExpression2());
            Value otherwise = compile(choice.getExpression3());
            return run -> Values.isTrue(condition.of(run)) ? then.of(run) : otherwise.of(run);
        } else if (node instanceof ArrayExpression array) {
            List<Value> items = array.getValues().stream().map(this::compile).toList();
            return run -> run.budget()
                    .built(items.stream()
                            .map(item -> Values.plain(item.of(run)))
                            .toList());
        } else if (node instanceof MapExpression map) {
            return map(map);
        } else if (node instanceof FunctionOrMacroInvocationExpression call) {
            Builtin function = lookUp("function", call.getFunctionName(), Functions.ALL, node);
            return call(call.getFunctionName(), function, run -> null, call.getArguments(), node);
        }
        Object constant = constant(node);
        return run -> constant;
    }

    private @Nullable Object constant(Expression<?> node) {
        if (node instanceof LiteralStringExpression text) {
            literals.add(text.getValue());
            return text.getValue();
        } else if (node instanceof LiteralLongExpression number) {
            return number.getValue();
        } else if (node instanceof LiteralDoubleExpression number) {
            return number.getValue();
        } else if (node instanceof LiteralBooleanExpression flag) {
            return flag.getValue();
        } else if (node instanceof LiteralNullExpression) {
            return null;
        }
        throw source.errorAt(node.getLineNumber(), "a template cannot use blocks or other templates.");
    }

    private Value map(MapExpression node) {
        List<Map.Entry<Value, Value>> entries = node.getEntries().entrySet().stream()
                .sorted(Comparator.comparingInt(entry -> entry.getKey().getLineNumber()))
                .map(entry -> Map.entry(compile(entry.getKey()), compile(entry.getValue())))
                .toList();
        return run -> {
            Map<String, @Nullable Object> map = new LinkedHashMap<>();
            for (Map.Entry<Value, Value> entry : entries) {
                map.put(
                        run.budget().built(Values.text(entry.getKey().of(run))),
                        Values.plain(entry.getValue().of(run)));
            }
            return run.budget().built(map);
        };
    }

    private Value unary(UnaryExpression node) {
        Value operand = compile(node.getChildExpression());
        if (node instanceof UnaryNotExpression) {
            return run -> !Values.isTrue(operand.of(run));
        }
        int sign = node instanceof UnaryMinusExpression ? -1 : 1;
        return run -> Operators.TIMES.apply(sign, operand.of(run), run.budget());
    }

    private Value binary(BinaryExpression<?> node) {
        Value left = compile(node.getLeftExpression());
        if (node instanceof PositiveTestExpression) {
            TestInvocationExpression invocation = (TestInvocationExpression) node.getRightExpression();
            String name = invocation.getTestName();
            Value test =
                    call(name, lookUp("test", name, Filters.TESTS, invocation), left, invocation.getArgs(), invocation);
            return node instanceof NegativeTestExpression ? run -> !Values.isTrue(test.of(run)) : test;
        }
        Value right = compile(node.getRightExpression());
        if (node instanceof AndExpression) {
            return run -> Values.isTrue(left.of(run)) && Values.isTrue(right.of(run));
        } else if (node instanceof OrExpression) {
            return run -> Values.isTrue(left.of(run)) || Values.isTrue(right.of(run));
        }
        Operators.Operator operator = Operators.of(node);
        return run -> operator.apply(left.of(run), right.of(run), run.budget());
    }

    private Value filter(FilterExpression node, Value input) {
        FilterInvocationExpression invocation = (FilterInvocationExpression) node.getRightExpression();
        String name = invocation.getFilterName();
        return call(name, lookUp("filter", name, Filters.ALL, invocation), input, invocation.getArgs(), invocation);
    }

    private Builtin lookUp(String kind, String name, Map<String, Builtin> known, Expression<?> node) {
        Builtin builtin = known.get(name);
        if (builtin == null) {
            throw source.errorAt(
                    node.getLineNumber(),
                    "there is no " + kind + " " + name + ". The " + kind + "s are "
                            + String.join(", ", new TreeSet<>(known.keySet())) + ".");
        }
        return builtin;
    }

    private Value call(String name, Builtin builtin, Value input, ArgumentsNode written, Expression<?> node) {
        List<String> parameters = builtin.parameters();
        Map<String, Value> arguments = arguments(parameters, written);
        if (!parameters.isEmpty() && !parameters.containsAll(arguments.keySet())) {
            throw source.errorAt(node.getLineNumber(), name + " takes only " + String.join(", ", parameters) + ".");
        }
        return run -> {
            Object subject = input.of(run);
            Map<String, @Nullable Object> given = new LinkedHashMap<>();
            arguments.forEach((parameter, value) -> given.put(parameter, Values.plain(value.of(run))));
            try {
                return builtin.body().apply(subject, given, run);
            } catch (RenderFailure e) {
                throw e;
            } catch (PebbleException e) {
                throw new RenderFailure(
                        name + " failed: " + e.getPebbleMessage().strip());
            } catch (RuntimeException e) {
                throw new RenderFailure(name + " cannot work on " + Values.kindOf(subject) + " with these arguments.");
            }
        };
    }

    private Map<String, Value> arguments(List<String> parameters, ArgumentsNode node) {
        Map<String, Value> arguments = new LinkedHashMap<>();
        if (node.getPositionalArgs() != null) {
            node.getPositionalArgs().forEach(argument -> {
                int position = arguments.size();
                arguments.put(
                        position < parameters.size() ? parameters.get(position) : String.valueOf(position),
                        compile(argument.getValueExpression()));
            });
            node.getNamedArgs()
                    .forEach(argument -> arguments.put(argument.getName(), compile(argument.getValueExpression())));
        }
        return arguments;
    }
}
