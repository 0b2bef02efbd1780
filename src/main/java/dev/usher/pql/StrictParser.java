package dev.usher.pql;

import dev.usher.pql.grammar.PqlParser;
import java.util.Locale;
import java.util.stream.Collectors;
import org.antlr.v4.runtime.NoViableAltException;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.RecognitionException;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.atn.PredictionMode;
import org.antlr.v4.runtime.misc.IntervalSet;
import org.jspecify.annotations.Nullable;

/** The generated parser, made to stop at the first mistake with a readable message, and before the stack runs out. */
final class StrictParser extends PqlParser {
    /** One level of a rule takes up to about this many grammar rules. {@link Checker} applies the exact limit. */
    private static final int RULES_PER_LEVEL = 20;

    StrictParser(String text) {
        super(Tokens.of(text));
        getInterpreter().setPredictionMode(PredictionMode.SLL);
    }

    @Override
    public void enterRule(ParserRuleContext context, int state, int rule) {
        boolean recursive = rule == RULE_operand || rule == RULE_negation || rule == RULE_path;
        if (recursive && context.depth() > Checker.MAX_DEPTH * RULES_PER_LEVEL) {
            throw new BadRule(getCurrentToken(), Checker.TOO_DEEP);
        }
        super.enterRule(context, state, rule);
    }

    @Override
    public void notifyErrorListeners(Token found, String message, @Nullable RecognitionException cause) {
        String what = found.getType() == Token.EOF
                ? "the rule ends too soon"
                : Wording.shorten(found.getText()) + " cannot stand here";
        boolean lookedAhead = cause instanceof NoViableAltException choice && choice.getStartToken() != found;
        throw new BadRule(found, what + ". " + advice(found, lookedAhead));
    }

    private String advice(Token found, boolean lookedAhead) {
        IntervalSet expected = getExpectedTokens();
        int before = found.getTokenIndex() == 0
                ? Token.EOF
                : getTokenStream().get(found.getTokenIndex() - 1).getType();
        if (getContext() instanceof WhenContext || getContext() instanceof PeriodContext || before == LAST) {
            return "Write a time such as today, last week, before date(2026, 1, 31) or <= 7 days before now.";
        }
        if (found.getText().equals(":") && before == NAME) {
            return "Put a field name that has a colon in backquotes: `xdm:name`.";
        }
        if (found.getType() == NOT && !expected.contains(NOT)) {
            return "Write not(...) around the whole condition, or use != or notIn.";
        }
        if (before == SELECT
                || before == EXISTS
                || before == FORALL
                || getContext() instanceof BindingContext
                || (lookedAhead && before == FROM)) {
            return "Write a variable and its source, as in select e from xEvent where ...";
        }
        if (expected.contains(OVER) && !expected.contains(NAME)) {
            return "Write sum e.price over e from xEvent, or xEvent.sum(price).";
        }
        if (!lookedAhead && expected.contains(STRING) && expected.contains(NUMBER)) {
            return "Write a field, a number or a quoted string.";
        }
        if (!lookedAhead && expected.contains(NAME)) {
            return "Write a name; an unusual field name goes in backquotes.";
        }
        if (lookedAhead || expected.contains(Token.EOF) || expected.size() > 4) {
            return "Look for a missing operator, and, or, comma or quote before it.";
        }
        return expected.toList().stream()
                .map(type -> getVocabulary().getDisplayName(type).toLowerCase(Locale.ROOT))
                .collect(Collectors.joining(" or ", "Expected ", "."));
    }
}
