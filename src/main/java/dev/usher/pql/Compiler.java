package dev.usher.pql;

import dev.usher.pql.Expr.Binding;
import dev.usher.pql.Expr.Call;
import dev.usher.pql.Expr.Chain;
import dev.usher.pql.Expr.Events;
import dev.usher.pql.Expr.Field;
import dev.usher.pql.Expr.Let;
import dev.usher.pql.Expr.ListOf;
import dev.usher.pql.Expr.Literal;
import dev.usher.pql.Expr.ObjectOf;
import dev.usher.pql.Expr.Occurs;
import dev.usher.pql.Expr.Over;
import dev.usher.pql.Expr.Period;
import dev.usher.pql.Expr.Query;
import dev.usher.pql.Expr.Ref;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Turns a checked tree into closures. {@code depth} is always the first slot that is free where an expression stands.
 * Whatever stands inside a loop without depending on any variable is evaluated once in a run.
 */
final class Compiler {
    private int memos;

    /** Up to this depth, the code being compiled runs at most once in a run anyway. */
    private int onceDepth = Scope.FIRST_SLOT;

    Code value(Expr expr, int depth) {
        return hoisted(expr, depth, () -> Sieve.ofValue(expr, depth, compile(expr, depth), this));
    }

    /** Like {@link #value}, but a search stops at the first match and builds no list. */
    Code condition(Expr expr, int depth) {
        List<Binding> search = Searches.bindingsOf(expr);
        return search.isEmpty()
                ? value(expr, depth)
                : hoisted(expr, depth, () -> Sieve.ofCondition(expr, Searches.exists(search, this), this));
    }

    Code all(List<Expr> conditions, int depth) {
        return conditions.size() == 1 ? condition(conditions.get(0), depth) : junction(Fn.AND, conditions, depth);
    }

    Code once(Code code) {
        int index = memos++;
        return run -> run.once(index, code);
    }

    boolean repeatsAt(int depth) {
        return depth > onceDepth;
    }

    private Code hoisted(Expr expr, int depth, Supplier<Code> compile) {
        if (!repeatsAt(depth) || expr.children().isEmpty() || expr.uses(Scope.FIRST_SLOT, depth)) {
            return compile.get();
        }
        int outer = onceDepth;
        onceDepth = depth;
        Code code = compile.get();
        onceDepth = outer;
        return once(code);
    }

    private Code compile(Expr expr, int depth) {
        if (expr instanceof Literal literal) {
            Object value = literal.value();
            return run -> value;
        } else if (expr instanceof Ref ref) {
            int slot = ref.slot();
            return ref.isProfile() ? Run::profile : run -> run.slot(slot);
        } else if (expr instanceof Events) {
            return Run::events;
        } else if (expr instanceof Field field) {
            Code object = value(field.object(), depth);
            String name = field.name();
            return run -> Values.field(run, object.value(run), name);
        } else if (expr instanceof Call call) {
            return call(call, depth);
        } else if (expr instanceof ListOf list) {
            return list(list, depth);
        } else if (expr instanceof ObjectOf object) {
            return object(object, depth);
        } else if (expr instanceof Let let) {
            Code value = value(let.value(), depth);
            Code body = value(let.body(), depth + 1);
            return run -> {
                run.spend(1);
                run.bind(let.slot(), value.value(run));
                return body.value(run);
            };
        } else if (expr instanceof Query query) {
            return Searches.query(query, this);
        } else if (expr instanceof Over over) {
            return Searches.over(over, this);
        } else if (expr instanceof Period period) {
            // As a plain value, now is only ever asked for its year, month or day.
            Period day = new Period(Unit.DAY, period.offset());
            return once(run -> Span.fixed(run, day));
        } else if (expr instanceof Occurs occurs) {
            return Timing.occurs(occurs, this, depth);
        } else if (expr instanceof Chain chain) {
            return new ChainSearch(chain, this);
        }
        throw new IllegalArgumentException("A lambda is compiled with the function that it is given to.");
    }

    private Code call(Call call, int depth) {
        return switch (call.fn()) {
            case AND, OR -> junction(call.fn(), call.args(), depth);
            case NOT -> {
                Code operand = condition(call.arg(0), depth);
                yield run -> !operand.holds(run);
            }
            case IF -> {
                Code test = condition(call.arg(0), depth);
                Code yes = value(call.arg(1), depth);
                Code no = value(call.arg(2), depth);
                yield run -> {
                    run.spend(1);
                    return (test.holds(run) ? yes : no).value(run);
                };
            }
            case EQUAL, UNEQUAL, LESS, AT_MOST, GREATER, AT_LEAST -> comparison(call, depth);
            case LIKE, MATCHES, REGEX_GROUP -> TextFunctions.pattern(call, value(call.arg(0), depth));
            case STARTS_WITH,
                    DOES_NOT_START_WITH,
                    ENDS_WITH,
                    DOES_NOT_END_WITH,
                    CONTAINS,
                    DOES_NOT_CONTAIN,
                    EQUALS,
                    NOT_EQUAL_TO ->
                TextFunctions.test(call, value(call.arg(0), depth), values(TextFunctions.operands(call), depth));
            case IN, NOT_IN -> ListFunctions.membership(call, value(call.arg(0), depth), value(call.arg(1), depth));
            case FILTER, EXISTS, MAP, GROUP_BY, TOP_N, BOTTOM_N, SUM, AVERAGE, MIN, MAX ->
                PerItem.compile(call, this, depth);
            default -> Functions.compile(call.fn(), values(call.args(), depth));
        };
    }

    private Code junction(Fn junction, List<Expr> conditions, int depth) {
        Code[] operands = new Code[conditions.size()];
        Arrays.setAll(operands, i -> condition(conditions.get(i), depth));
        boolean decisive = junction == Fn.OR;
        return run -> run.anyGives(decisive, operands) == decisive;
    }

    private Code comparison(Call call, int depth) {
        Fn fn = call.fn();
        if (call.arg(1) instanceof Period period && !Period.isNow(call.arg(0))) {
            return Timing.comparison(value(call.arg(0), depth), fn, period, this);
        }
        if (call.arg(0) instanceof Period period) {
            return Timing.comparison(value(call.arg(1), depth), fn.mirrored(), period, this);
        }
        Code left = value(call.arg(0), depth);
        Code right = value(call.arg(1), depth);
        return run -> Comparisons.holds(run, fn, left.value(run), right.value(run));
    }

    private Code list(ListOf list, int depth) {
        List<Object> constants = list.constants().orElse(null);
        if (constants != null) {
            return run -> constants;
        }
        Code[] items = values(list.children(), depth);
        return run -> {
            List<Object> values = new ArrayList<>(items.length);
            for (Code item : items) {
                run.add(values, item.value(run));
            }
            return values;
        };
    }

    private Code object(ObjectOf object, int depth) {
        Code[] values = values(object.children(), depth);
        return run -> {
            run.spend(Run.ENTRY_COST * (values.length + 1L));
            Map<String, Object> map = new LinkedHashMap<>();
            for (int i = 0; i < values.length; i++) {
                Object value = values[i].value(run);
                if (value != null) {
                    map.put(object.keys().get(i), value);
                }
            }
            return map;
        };
    }

    private Code[] values(List<Expr> exprs, int depth) {
        Code[] codes = new Code[exprs.size()];
        Arrays.setAll(codes, i -> value(exprs.get(i), depth));
        return codes;
    }
}
