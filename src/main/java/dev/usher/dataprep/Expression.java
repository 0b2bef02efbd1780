package dev.usher.dataprep;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.BadInput;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.jexl3.JexlException;
import org.apache.commons.jexl3.JexlFeatures;
import org.apache.commons.jexl3.JexlInfo;
import org.apache.commons.jexl3.parser.ASTJexlScript;
import org.apache.commons.jexl3.parser.Parser;

/** A calculated field, such as {@code sha256(lower(trim(email)))}. Thread-safe. */
public final class Expression {
    public static final int MAX_LENGTH = 4000;
    private static final int MAX_NESTING = 12;
    private static final int MAX_OPERATORS = 200;
    private static final JexlFeatures SYNTAX = JexlFeatures.createNone()
            .methodCall(true)
            .structuredLiteral(true)
            .arrayReferenceExpr(true)
            .lambda(true)
            .localVar(true)
            .thinArrow(true)
            .comparatorNames(true);
    private static final Pattern TOKEN = Pattern.compile(
            "\"(?:[^\"\\\\]++|\\\\.)*+\"|'(?:[^'\\\\]++|\\\\.)*+'|\\$\\{([^}]*)}|([(\\[{])|([)\\]}])|([-+*/%!?&|<>~^`]|\\b(?:not|size|empty)\\b)");

    private final Compiler.Code code;
    private final Set<String> roots;

    private Expression(String text) {
        if (text.length() > MAX_LENGTH) {
            throw new BadInput("it is longer than " + MAX_LENGTH + " characters.");
        }
        Map<String, DataPath> wrapped = new HashMap<>();
        ASTJexlScript script =
                new Parser(";").parse(new JexlInfo("expression", 1, 1), SYNTAX, unwrap(text, wrapped), null);
        if (script.jjtGetNumChildren() != 1 || script.getArgCount() > 0) {
            throw new BadInput("it must be one expression. Write a name with spaces as ${First Name}.");
        }
        Compiler compiler = new Compiler(wrapped);
        code = compiler.compile(script.jjtGetChild(0));
        roots = compiler.roots();
    }

    /** @param field where the text stands in the user's document */
    public static Expression parse(String text, String field) {
        try {
            return new Expression(text);
        } catch (JexlException e) {
            throw new BadInput(
                    field,
                    "is not a valid expression: "
                            + String.valueOf(e.getMessage()).replaceFirst("^expression\\S* ", "")
                            + ". Write a name with spaces, or a reserved word, as ${First Name}.");
        } catch (BadInput e) {
            throw new BadInput(field, "is not a valid expression: " + e.getMessage());
        }
    }

    /** Puts a plain name in place of each <code>${…}</code>, and refuses what would keep the parser busy. */
    private static String unwrap(String text, Map<String, DataPath> wrapped) {
        StringBuilder plain = new StringBuilder();
        Matcher token = TOKEN.matcher(text);
        int depth = 0;
        int operators = 0;
        while (token.find()) {
            if (token.group(1) != null) {
                String name = "$field" + wrapped.size();
                wrapped.put(name, DataPath.parse(token.group(1), token.group()));
                token.appendReplacement(plain, Matcher.quoteReplacement(name));
            } else if (token.group(2) != null && ++depth > MAX_NESTING) {
                throw new BadInput("its brackets nest deeper than " + MAX_NESTING + " levels.");
            } else if (token.group().equals("`")) {
                throw new BadInput("text goes in single or double quotes, not in backticks.");
            } else if (token.group(3) != null) {
                depth = Math.max(0, depth - 1);
            } else if (token.group(4) != null && ++operators > MAX_OPERATORS) {
                throw new BadInput("it has more than " + MAX_OPERATORS + " operators.");
            }
        }
        return token.appendTail(plain).toString();
    }

    /** The top-level fields that it reads. */
    public Set<String> roots() {
        return roots;
    }

    /** Gives a JSON null for no value, and fails with {@link BadInput}. */
    public JsonNode evaluate(JsonNode source, Instant now) {
        try {
            return Values.plain(code.run(new Compiler.Scope(source, now, new Budget(), Map.of())));
        } catch (ArithmeticException | DateTimeException e) {
            throw new BadInput(String.valueOf(e.getMessage()));
        }
    }
}
