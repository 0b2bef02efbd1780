package dev.usher.pql;

import dev.usher.pql.grammar.PqlParser;
import java.util.Locale;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.tree.TerminalNode;

/** What a single token stands for: a place, a name or a number. */
final class Lexemes {
    private Lexemes() {}

    static Place at(Token token) {
        return problem -> new BadRule(token, problem);
    }

    static long whole(TerminalNode number, long min, long max) {
        double value = Double.parseDouble(number.getText());
        if (value < min || value > max || value != Math.rint(value)) {
            throw at(number.getSymbol()).bad("this must be a whole number from " + min + " to " + max + ".");
        }
        return (long) value;
    }

    static String name(Token token) {
        String text = token.getText();
        return token.getType() == PqlParser.QUOTED_NAME
                ? text.substring(1, text.length() - 1).replace("``", "`")
                : text;
    }

    static String lower(Token token) {
        return token.getText().toLowerCase(Locale.ROOT);
    }

    static String upper(Token token) {
        return token.getText().toUpperCase(Locale.ROOT);
    }

    static Number number(Token token) {
        String digits = token.getText();
        Number number;
        try {
            number = Long.valueOf(digits);
        } catch (NumberFormatException e) {
            number = Values.number(Double.parseDouble(digits));
        }
        if (number == null) {
            throw at(token).bad("this number is too large. The limit is 1e308.");
        }
        return number;
    }
}
