package dev.usher.pql;

import static dev.usher.pql.Lexemes.at;
import static dev.usher.pql.Lexemes.lower;
import static dev.usher.pql.Lexemes.name;
import static dev.usher.pql.Lexemes.upper;
import static dev.usher.pql.Lexemes.whole;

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
import dev.usher.pql.grammar.PqlBaseVisitor;
import dev.usher.pql.grammar.PqlParser;
import dev.usher.pql.grammar.PqlParser.AdditiveContext;
import dev.usher.pql.grammar.PqlParser.ArgumentContext;
import dev.usher.pql.grammar.PqlParser.ArgumentsContext;
import dev.usher.pql.grammar.PqlParser.BindingContext;
import dev.usher.pql.grammar.PqlParser.BindingsContext;
import dev.usher.pql.grammar.PqlParser.CallContext;
import dev.usher.pql.grammar.PqlParser.ChainContext;
import dev.usher.pql.grammar.PqlParser.ComparisonContext;
import dev.usher.pql.grammar.PqlParser.ConjunctionContext;
import dev.usher.pql.grammar.PqlParser.ExpressionContext;
import dev.usher.pql.grammar.PqlParser.GroupContext;
import dev.usher.pql.grammar.PqlParser.KeywordContext;
import dev.usher.pql.grammar.PqlParser.LetContext;
import dev.usher.pql.grammar.PqlParser.ListContext;
import dev.usher.pql.grammar.PqlParser.NameContext;
import dev.usher.pql.grammar.PqlParser.NegationContext;
import dev.usher.pql.grammar.PqlParser.NegativeContext;
import dev.usher.pql.grammar.PqlParser.NumberContext;
import dev.usher.pql.grammar.PqlParser.ObjectContext;
import dev.usher.pql.grammar.PqlParser.OuterContext;
import dev.usher.pql.grammar.PqlParser.OverContext;
import dev.usher.pql.grammar.PqlParser.PairContext;
import dev.usher.pql.grammar.PqlParser.ParameterContext;
import dev.usher.pql.grammar.PqlParser.PathContext;
import dev.usher.pql.grammar.PqlParser.PeriodContext;
import dev.usher.pql.grammar.PqlParser.ProductContext;
import dev.usher.pql.grammar.PqlParser.QualifierContext;
import dev.usher.pql.grammar.PqlParser.QueryContext;
import dev.usher.pql.grammar.PqlParser.StepContext;
import dev.usher.pql.grammar.PqlParser.StringContext;
import dev.usher.pql.grammar.PqlParser.SuffixContext;
import dev.usher.pql.grammar.PqlParser.TruthContext;
import dev.usher.pql.grammar.PqlParser.WhenContext;
import dev.usher.pql.grammar.PqlParser.WordContext;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.Token;
import org.jspecify.annotations.Nullable;

/** Turns {@code pql/text} into a checked syntax tree. */
final class TextReader extends PqlBaseVisitor<Expr> {
    private final Scope scope = new Scope();
    private final Map<Expr, Place> places = new IdentityHashMap<>();

    private TextReader() {}

    static Expr read(String text) {
        if (text.isBlank()) {
            throw new BadRule(1, 1, "the rule is empty. Write a condition such as homeAddress.countryCode = \"US\".");
        }
        ArgumentContext root = new StrictParser(text).root().argument();
        TextReader reader = new TextReader();
        List<String> parameters = parameters(root);
        if (parameters.size() > 1) {
            throw at(root.start).bad("a rule has one parameter, the profile. Remove the second.");
        }
        parameters.forEach(name -> reader.scope.nameProfile(name, at(root.start)));
        return Checker.check(reader.expr(root.expression()), reader.places, at(root.start));
    }

    private <E extends Expr> E placed(E expr, Token token) {
        places.putIfAbsent(expr, at(token));
        return expr;
    }

    private Expr expr(ParserRuleContext context) {
        return placed(context.accept(this), context.start);
    }

    private List<Expr> exprs(List<? extends ParserRuleContext> contexts) {
        List<Expr> exprs = new ArrayList<>();
        for (ParserRuleContext context : contexts) {
            exprs.add(expr(context));
        }
        return exprs;
    }

    @Override
    public Expr visitExpression(ExpressionContext context) {
        return Expr.join(Fn.OR, exprs(context.conjunction()));
    }

    @Override
    public Expr visitConjunction(ConjunctionContext context) {
        return Expr.join(Fn.AND, exprs(context.negation()));
    }

    @Override
    public Expr visitNegation(NegationContext context) {
        return context.negation() == null
                ? expr(context.comparison())
                : new Call(Fn.NOT, List.of(expr(context.negation())));
    }

    @Override
    public Expr visitComparison(ComparisonContext context) {
        if (context.when() != null) {
            return occurs(expr(context.additive(0)), context.when(), time -> time);
        }
        return operations(
                context.additive(), context.operator() == null ? List.of() : List.of(context.operator().start));
    }

    @Override
    public Expr visitAdditive(AdditiveContext context) {
        return operations(context.product(), context.signs);
    }

    @Override
    public Expr visitProduct(ProductContext context) {
        return operations(context.operand(), context.signs);
    }

    private Expr operations(List<? extends ParserRuleContext> operands, List<Token> signs) {
        Expr left = expr(operands.get(0));
        for (int i = 0; i < signs.size(); i++) {
            Token sign = signs.get(i);
            Fn fn = sign.getType() == PqlParser.NOT_IN ? Fn.NOT_IN : Fn.named(lower(sign), at(sign));
            left = placed(new Call(fn, List.of(left, expr(operands.get(i + 1)))), sign);
        }
        return left;
    }

    @Override
    public Expr visitNegative(NegativeContext context) {
        Expr operand = expr(context.operand());
        if (operand instanceof Literal literal && literal.value() instanceof Number number) {
            return new Literal(number instanceof Long whole ? (Object) (-whole) : (Object) (-number.doubleValue()));
        }
        return new Call(Fn.SUBTRACT, List.of(new Literal(0L), operand));
    }

    @Override
    public Expr visitQuery(QueryContext context) {
        int slot = scope.depth();
        List<Binding> bindings = bindings(context.bindings());
        scope.leave(slot);
        return new Query(Quantifier.valueOf(upper(context.kind)), bindings);
    }

    @Override
    public Expr visitOver(OverContext context) {
        int slot = scope.depth();
        List<Binding> bindings = bindings(context.bindings());
        Expr value = expr(context.additive());
        scope.leave(slot);
        return new Over(Fn.named(context.start.getText(), at(context.start)), value, bindings);
    }

    private List<Binding> bindings(BindingsContext context) {
        List<Binding> bindings = new ArrayList<>();
        for (BindingContext binding : context.binding()) {
            Expr source = expr(binding.path());
            String name = binding.name().getText();
            int slot = scope.declare(name, at(binding.start));
            bindings.add(
                    new Binding(name, slot, source, binding.expression() == null ? null : expr(binding.expression())));
        }
        return bindings;
    }

    @Override
    public Expr visitLet(LetContext context) {
        Expr value = expr(context.expression(0));
        int slot = scope.declare(context.name().getText(), at(context.name().start));
        Expr body = expr(context.expression(1));
        scope.leave(slot);
        return new Let(context.name().getText(), slot, value, body);
    }

    @Override
    public Expr visitPath(PathContext context) {
        return path(context.atom() == null ? context.keyword() : context.atom(), context.suffix());
    }

    private Expr path(ParserRuleContext head, List<SuffixContext> suffixes) {
        boolean fieldFollows = !suffixes.isEmpty() && suffixes.get(0).arguments() == null;
        Expr path = head instanceof WordContext || head instanceof KeywordContext
                ? placed(word(head.start, fieldFollows), head.start)
                : expr(head);
        for (SuffixContext suffix : suffixes) {
            if (suffix.member() == null) {
                path = placed(new Call(Fn.FILTER, List.of(path, lambda(List.of(), suffix.expression()))), suffix.start);
            } else {
                Token member = suffix.member().start;
                path = placed(
                        suffix.arguments() == null
                                ? Expr.field(path, name(member))
                                : call(path, member, suffix.arguments()),
                        member);
            }
        }
        return path;
    }

    /** The start of a path: a variable, a named time, or a field of the current item. */
    private Expr word(Token word, boolean fieldFollows) {
        Period named = Period.NAMED.get(lower(word));
        if (named != null && !fieldFollows) {
            return new Period(named.unit(), named.offset());
        }
        if (lower(word).equals("null")) {
            throw at(word).bad("there is no null value. Test for a missing field with .isNull() or .isNotNull().");
        }
        Optional<Ref> variable = scope.variable(word.getText());
        return variable.isPresent() ? variable.get() : Expr.field(scope.item(0, at(word)), name(word));
    }

    @Override
    public Expr visitCall(CallContext context) {
        return call(null, context.function, context.arguments());
    }

    private Expr call(@Nullable Expr receiver, Token name, ArgumentsContext arguments) {
        Fn fn = Fn.named(name.getText(), at(name));
        if (fn.isMethod() && receiver == null) {
            throw at(name).bad(fn.spelling + " is called on a value. Write value." + fn.spelling + "(...).");
        }
        if (!fn.isMethod() && receiver != null) {
            throw at(name).bad(fn.spelling + " is not called on a value. Write it without the dot.");
        }
        List<Expr> args = new ArrayList<>(receiver == null ? List.of() : List.of(receiver));
        for (ArgumentContext argument : arguments.argument()) {
            if (fn.form == Fn.Form.PER_ITEM && args.size() == 1) {
                args.add(lambda(parameters(argument), argument.expression()));
            } else if (argument.parameters() == null) {
                args.add(expr(argument.expression()));
            } else {
                throw at(argument.start).bad(fn.spelling + " takes a plain value here. Remove the =>.");
            }
        }
        return new Call(fn, args);
    }

    private Expr lambda(List<String> parameters, ExpressionContext body) {
        int slot = scope.declare(parameters, at(body.start));
        Lambda lambda = new Lambda(parameters, slot, expr(body));
        scope.leave(slot);
        return lambda;
    }

    private static List<String> parameters(ArgumentContext argument) {
        return argument.parameters() == null
                ? List.of()
                : argument.parameters().name().stream()
                        .map(NameContext::getText)
                        .toList();
    }

    @Override
    public Expr visitString(StringContext context) {
        return new Literal(Strings.unquote(context.getText()));
    }

    @Override
    public Expr visitNumber(NumberContext context) {
        return new Literal(Lexemes.number(context.start));
    }

    @Override
    public Expr visitTruth(TruthContext context) {
        return new Literal(context.TRUE() != null);
    }

    @Override
    public Expr visitParameter(ParameterContext context) {
        return context.getText().equals("$1") ? scope.profile() : scope.item(0, at(context.start));
    }

    @Override
    public Expr visitOuter(OuterContext context) {
        Ref item = scope.item(context.CARETS().getText().length(), at(context.start));
        return context.getChildCount() == 1 ? item : Expr.field(item, name(context.stop));
    }

    @Override
    public Expr visitGroup(GroupContext context) {
        return expr(context.expression());
    }

    @Override
    public Expr visitList(ListContext context) {
        return new ListOf(exprs(context.expression()));
    }

    @Override
    public Expr visitObject(ObjectContext context) {
        return new ObjectOf(
                context.pair().stream()
                        .map(pair -> Strings.unquote(pair.start.getText()))
                        .toList(),
                exprs(context.pair().stream().map(PairContext::expression).toList()));
    }

    @Override
    public Expr visitChain(ChainContext context) {
        Expr source = expr(context.path());
        String timeField = name(context.member().start);
        int first = scope.depth();
        List<Step> steps = new ArrayList<>();
        for (StepContext step : context.step()) {
            steps.add(step(step, first, timeField));
        }
        scope.leave(first);
        return new Chain(source, timeField, steps);
    }

    private Step step(StepContext context, int first, String timeField) {
        String label = context.name().getText();
        int slot = scope.beginStep(label, first, at(context.start));
        List<Expr> what = new ArrayList<>(List.of(expr(context.expression())));
        Occurs when = null;
        int count = 1;
        Set<String> seen = new HashSet<>();
        for (QualifierContext qualifier : context.qualifier()) {
            if (!seen.add(upper(qualifier.start))) {
                throw at(qualifier.start).bad("this step has two " + upper(qualifier.start) + " parts. Remove one.");
            }
            if (qualifier.when() != null) {
                Expr time = new Field(new Ref("", slot), timeField);
                when = occurs(time, qualifier.when(), each -> Scope.timeOfLabel(each, first, timeField));
            } else if (qualifier.NUMBER() != null) {
                count = (int) whole(qualifier.NUMBER(), 1, Run.MAX_ITEMS);
            } else {
                what.add(expr(qualifier.expression()));
            }
        }
        scope.endStep();
        return new Step(label, slot, Expr.join(Fn.AND, what), when, count);
    }

    private Occurs occurs(Expr subject, WhenContext when, UnaryOperator<Expr> asTime) {
        Distance distance = null;
        if (when.comparator() != null) {
            Unit unit = Unit.named(when.NAME().getText(), at(when.NAME().getSymbol()));
            long amount = whole(when.NUMBER(), 0, Checker.longestDistance(unit));
            distance = new Distance(Fn.named(when.comparator().getText(), at(when.start)), amount, unit);
        }
        List<Expr> times = when.relation != null
                ? exprs(when.time())
                : List.of(when.period() != null ? expr(when.period()) : path(when.atom(), when.suffix()));
        Relation relation = when.relation == null ? Relation.ON : Relation.valueOf(upper(when.relation));
        return placed(
                new Occurs(
                        subject, distance, relation, times.stream().map(asTime).toList()),
                when.start);
    }

    @Override
    public Expr visitPeriod(PeriodContext context) {
        Unit unit = Unit.named(context.stop.getText(), at(context.stop));
        return new Period(unit, Period.OFFSETS.indexOf(lower(context.which)) - 1);
    }
}
