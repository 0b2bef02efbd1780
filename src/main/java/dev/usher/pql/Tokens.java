package dev.usher.pql;

import dev.usher.pql.grammar.PqlLexer;
import dev.usher.pql.grammar.PqlParser;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonToken;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.Token;

/** Splits a rule into tokens, refuses stray characters and unpaired brackets, and marks what the grammar cannot. */
final class Tokens {
    private static final List<String> OPENERS = List.of("(", "[", "{");
    private static final List<String> CLOSERS = List.of(")", "]", "}");
    private static final Set<Integer> AFTER_OPERAND = Set.of(
            PqlLexer.AND,
            PqlLexer.OR,
            PqlLexer.IN,
            PqlLexer.NOT_IN,
            PqlLexer.LIKE,
            PqlLexer.OCCURS,
            PqlLexer.FROM,
            PqlLexer.OVER,
            PqlLexer.WHERE,
            Token.EOF);

    private Tokens() {}

    static CommonTokenStream of(String text) {
        CommonTokenStream stream = new CommonTokenStream(new PqlLexer(CharStreams.fromString(text)));
        stream.fill();
        List<Token> tokens = stream.getTokens();
        for (Token token : tokens) {
            if (token.getType() == PqlLexer.STRAY) {
                throw new BadRule(token, stray(token.getText()));
            }
        }
        // The brackets and lets that are still open, innermost first.
        Deque<Token> open = new ArrayDeque<>();
        for (int i = 0; i < tokens.size() - 1; i++) {
            if (OPENERS.contains(tokens.get(i).getText())) {
                open.push(tokens.get(i));
            } else if (CLOSERS.contains(tokens.get(i).getText())) {
                close(open, tokens.get(i));
            } else if (i == 0 || !tokens.get(i - 1).getText().equals(".")) {
                mark(tokens, i, open);
            }
        }
        if (!open.isEmpty()) {
            throw unclosed(open.pop());
        }
        return stream;
    }

    private static void mark(List<Token> tokens, int index, Deque<Token> open) {
        CommonToken token = (CommonToken) tokens.get(index);
        Token next = tokens.get(index + 1);
        boolean inLet = !open.isEmpty() && open.element().getType() == PqlLexer.LET;
        if (token.getType() == PqlLexer.LET
                && startsOperand(next)
                && tokens.get(index + 2).getText().equals("=")) {
            open.push(token);
        } else if (token.getType() == PqlLexer.IN && inLet && !next.getText().equals("[")) {
            token.setType(PqlParser.LET_IN);
            open.pop();
        } else if (Fn.isAggregate(token.getText()) && startsOperand(next)) {
            token.setType(PqlParser.AGGREGATE);
        }
    }

    private static boolean startsOperand(Token token) {
        int first = token.getText().codePointAt(0);
        return !AFTER_OPERAND.contains(token.getType())
                && (Character.isLetterOrDigit(first) || "_`($^".indexOf(first) >= 0);
    }

    private static void close(Deque<Token> open, Token closer) {
        if (open.isEmpty()) {
            throw new BadRule(
                    closer, "this " + closer.getText() + " closes nothing. Remove it, or add its opening bracket.");
        }
        Token opener = open.pop();
        if (OPENERS.indexOf(opener.getText()) != CLOSERS.indexOf(closer.getText())) {
            throw unclosed(opener);
        }
    }

    private static BadRule unclosed(Token opener) {
        int kind = OPENERS.indexOf(opener.getText());
        return new BadRule(
                opener,
                kind < 0
                        ? "this let has no in. Write let name = value in (condition)."
                        : "this " + opener.getText() + " is never closed. Add " + CLOSERS.get(kind) + ".");
    }

    private static String stray(String text) {
        return switch (text) {
            case "\"", "'", "`" -> "this quote is never closed. Add " + text + " on the same line.";
            case "“", "”", "„", "‘", "’", "«", "»" ->
                text + " is a typographic quote, as word processors make them. Use the straight quote \".";
            case "==" -> "== is not an operator. Use =.";
            case "<>" -> "<> is not an operator. Use !=.";
            case "&&", "&" -> text + " is not an operator. Use and.";
            case "||", "|" -> text + " is not an operator. Use or.";
            default -> {
                int character = text.codePointAt(0);
                String shown = character > ' ' && character < 127 ? text : "U+%04X".formatted(character);
                yield shown + " cannot stand here. Put text in quotes, and an unusual field name in backquotes: `@id`.";
            }
        };
    }
}
