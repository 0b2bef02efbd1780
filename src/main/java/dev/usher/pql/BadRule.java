package dev.usher.pql;

import dev.usher.json.BadInput;
import org.antlr.v4.runtime.Token;

/** A mistake in the text of a rule. Lines and columns count from 1. */
public final class BadRule extends BadInput {
    private static final long serialVersionUID = 1L;

    private final int line;
    private final int column;

    BadRule(int line, int column, String problem) {
        super("line " + line + ", column " + column + ": " + problem);
        this.line = line;
        this.column = column;
    }

    BadRule(Token at, String problem) {
        this(at.getLine(), at.getCharPositionInLine() + 1, problem);
    }

    public int line() {
        return line;
    }

    public int column() {
        return column;
    }
}
