package dev.usher.pql;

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
import dev.usher.pql.Expr.Relation;
import dev.usher.pql.Expr.Step;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Writes a rule, or any part of it, as {@code pql/text} that reads back as the same tree. */
final class TextWriter {
    /** Precedence, loosest first. An open form, such as a query, runs as far to the right as it can. */
    private enum Level {
        OPEN,
        OR,
        AND,
        NOT,
        COMPARISON,
        SUM,
        PRODUCT,
        SIGNED,
        PATH
    }

    /** A field with one of these names needs backquotes at the start of a path. */
    private final Set<String> variables = new HashSet<>();

    TextWriter(Expr rule) {
        for (Expr node : rule.nodes()) {
            if (node instanceof Lambda lambda) {
                variables.addAll(lambda.parameters());
            } else if (node instanceof Let let) {
                variables.add(let.name());
            } else if (node instanceof Query query) {
                query.bindings().forEach(binding -> variables.add(binding.name()));
            } else if (node instanceof Over over) {
                over.bindings().forEach(binding -> variables.add(binding.name()));
            } else if (node instanceof Chain chain) {
                chain.steps().forEach(step -> variables.add(step.label()));
            }
        }
    }

    String write(Expr expr) {
        if (expr instanceof Literal literal) {
            return literal.value() instanceof String text
                    ? Strings.quote(text)
                    : literal.value().toString();
        } else if (expr instanceof ListOf list) {
            return "[" + list(list.children(), Level.OR, ", ") + "]";
        } else if (expr instanceof ObjectOf object) {
            return IntStream.range(0, object.keys().size())
                    .mapToObj(i -> Strings.quote(object.keys().get(i)) + ": "
                            + write(object.children().get(i), Level.OR))
                    .collect(Collectors.joining(", ", "{", "}"));
        } else if (expr instanceof Ref ref) {
            return ref.isProfile() ? "$1" : ref.isCurrentItem() ? "$0" : ref.name();
        } else if (expr instanceof Field field) {
            return field(field);
        } else if (expr instanceof Call call) {
            return call(call);
        } else if (expr instanceof Lambda lambda) {
            String parameters =
                    lambda.parameters().isEmpty() ? "" : "(" + String.join(", ", lambda.parameters()) + ") => ";
            return parameters + write(lambda.body());
        } else if (expr instanceof Let let) {
            return "let " + let.name() + " = " + write(let.value(), Level.SUM) + " in (" + write(let.body()) + ")";
        } else if (expr instanceof Query query) {
            return Wording.word(query.quantifier()) + " " + bindings(query.bindings());
        } else if (expr instanceof Over over) {
            String value = write(over.value());
            boolean plain = over.value() instanceof Field && Character.isLetter(value.charAt(0));
            return over.aggregate().spelling + " " + (plain ? value : "(" + value + ")") + " over "
                    + bindings(over.bindings());
        } else if (expr instanceof Period period) {
            return period(period);
        } else if (expr instanceof Occurs occurs) {
            return write(occurs.subject(), Level.SUM) + " occurs " + when(occurs);
        } else if (expr instanceof Chain chain) {
            return "chain(" + write(chain.source(), Level.PATH) + ", " + member(chain.timeField()) + ", "
                    + chain.steps().stream().map(this::step).collect(Collectors.joining(", ", "[", "])"));
        }
        return Expr.EVENTS;
    }

    String step(Step step) {
        Occurs when = step.when();
        return step.label() + ": WHAT(" + write(step.what()) + ")"
                + (when == null ? "" : " WHEN(" + when(when) + ")")
                + (step.count() == 1 ? "" : " COUNT(" + step.count() + ")");
    }

    String binding(Binding binding) {
        Expr where = binding.where();
        return binding.name() + " from " + write(binding.source(), Level.PATH)
                + (where == null ? "" : " where " + write(where, Level.OR));
    }

    private String bindings(List<Binding> bindings) {
        return bindings.stream().map(this::binding).collect(Collectors.joining(", "));
    }

    private String write(Expr expr, Level loosest) {
        return level(expr).compareTo(loosest) < 0 ? "(" + write(expr) + ")" : write(expr);
    }

    private String list(List<Expr> items, Level loosest, String separator) {
        List<String> texts = new ArrayList<>();
        for (Expr item : items) {
            texts.add(write(item, loosest));
        }
        return String.join(separator, texts);
    }

    private String field(Field field) {
        String name = field.name();
        if (field.object() instanceof Ref ref && ref.isCurrentItem()) {
            boolean taken = variables.contains(name) || Scope.RESERVED.contains(name.toLowerCase(Locale.ROOT));
            return taken ? backquoted(name) : member(name);
        }
        return write(field.object(), Level.PATH) + "." + member(name);
    }

    private static String member(String name) {
        return Scope.PLAIN_NAME.matcher(name).matches() ? name : backquoted(name);
    }

    private static String backquoted(String name) {
        return "`" + name.replace("`", "``") + "`";
    }

    private String call(Call call) {
        Fn fn = call.fn();
        List<Expr> args = call.args();
        if (fn.form == Fn.Form.FUNCTION) {
            return fn.spelling + "(" + list(args, args.size() == 1 ? Level.OPEN : Level.OR, ", ") + ")";
        }
        if (fn.form == Fn.Form.OPERATOR) {
            Level own = level(call);
            Level tighter = Level.values()[own.ordinal() + 1];
            String sign = " " + fn.spelling + " ";
            return write(args.get(0), own == Level.COMPARISON ? tighter : own)
                    + sign
                    + list(args.subList(1, args.size()), tighter, sign);
        }
        String receiver = write(args.get(0), Level.PATH);
        if (fn == Fn.FILTER
                && args.get(1) instanceof Lambda test
                && test.parameters().isEmpty()
                && !(args.get(0) instanceof Period)) {
            return receiver + "[" + write(test) + "]";
        }
        return receiver + "." + fn.spelling + "(" + list(args.subList(1, args.size()), Level.OR, ", ") + ")";
    }

    private String when(Occurs occurs) {
        String times = list(occurs.times(), Level.PATH, " and ");
        if (occurs.relation() == Relation.ON && occurs.times().get(0) instanceof Period) {
            return times;
        }
        Distance distance = occurs.distance();
        String gap = distance == null
                ? ""
                : distance.comparison().spelling + " " + distance.amount() + " "
                        + distance.unit().spelling(distance.amount()) + " ";
        return gap + Wording.word(occurs.relation()) + " " + times;
    }

    private static String period(Period period) {
        return Period.NAMED.entrySet().stream()
                .filter(named -> named.getValue().equals(period))
                .map(Map.Entry::getKey)
                .findFirst()
                .orElse(Period.OFFSETS.get(period.offset() + 1) + " "
                        + period.unit().spelling(1));
    }

    private static Level level(Expr expr) {
        if (expr instanceof Call call) {
            return switch (call.fn()) {
                case OR -> Level.OR;
                case AND -> Level.AND;
                case NOT -> Level.NOT;
                case ADD, SUBTRACT -> Level.SUM;
                case MULTIPLY, DIVIDE, REMAINDER -> Level.PRODUCT;
                default -> call.fn().form == Fn.Form.OPERATOR ? Level.COMPARISON : Level.PATH;
            };
        }
        if (expr instanceof Literal literal && literal.value() instanceof Number number && number.doubleValue() < 0) {
            return Level.SIGNED;
        }
        if (expr instanceof Query || expr instanceof Over || expr instanceof Let) {
            return Level.OPEN;
        }
        return expr instanceof Occurs ? Level.COMPARISON : Level.PATH;
    }
}
