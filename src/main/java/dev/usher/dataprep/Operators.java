package dev.usher.dataprep;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.IntPredicate;
import org.apache.commons.jexl3.parser.ASTAddNode;
import org.apache.commons.jexl3.parser.ASTDivNode;
import org.apache.commons.jexl3.parser.ASTEQNode;
import org.apache.commons.jexl3.parser.ASTGENode;
import org.apache.commons.jexl3.parser.ASTGTNode;
import org.apache.commons.jexl3.parser.ASTLENode;
import org.apache.commons.jexl3.parser.ASTLTNode;
import org.apache.commons.jexl3.parser.ASTModNode;
import org.apache.commons.jexl3.parser.ASTMulNode;
import org.apache.commons.jexl3.parser.ASTNENode;
import org.apache.commons.jexl3.parser.ASTSubNode;
import org.apache.commons.jexl3.parser.JexlNode;

/** The operators that evaluate both sides. Arithmetic on null gives null, and an order test on null is false. */
public final class Operators {
    public static final List<String> SYMBOLS =
            List.of("+", "-", "*", "/", "%", "==", "!=", "<", "<=", ">", ">=", "&&", "||", "!", "?:", "??");

    static final Map<Class<? extends JexlNode>, BinaryOperator<JsonNode>> BINARY = Map.ofEntries(
            Map.entry(ASTAddNode.class, Operators::plus),
            Map.entry(ASTSubNode.class, arithmetic(BigDecimal::subtract)),
            Map.entry(ASTMulNode.class, arithmetic(BigDecimal::multiply)),
            Map.entry(ASTDivNode.class, arithmetic((a, b) -> a.divide(b, MathContext.DECIMAL64))),
            Map.entry(ASTModNode.class, arithmetic(BigDecimal::remainder)),
            Map.entry(ASTEQNode.class, (a, b) -> Values.of(Values.same(a, b))),
            Map.entry(ASTNENode.class, (a, b) -> Values.of(!Values.same(a, b))),
            Map.entry(ASTLTNode.class, order(sign -> sign < 0)),
            Map.entry(ASTLENode.class, order(sign -> sign <= 0)),
            Map.entry(ASTGTNode.class, order(sign -> sign > 0)),
            Map.entry(ASTGENode.class, order(sign -> sign >= 0)));

    private Operators() {}

    private static JsonNode plus(JsonNode a, JsonNode b) {
        return a.isTextual() || b.isTextual()
                ? Values.of(Values.text(a) + Values.text(b))
                : arithmetic(BigDecimal::add).apply(a, b);
    }

    private static BinaryOperator<JsonNode> arithmetic(BinaryOperator<BigDecimal> operation) {
        return (a, b) -> Values.isNull(a) || Values.isNull(b)
                ? Values.NULL
                : Values.of(operation.apply(Values.number(a), Values.number(b)));
    }

    private static BinaryOperator<JsonNode> order(IntPredicate test) {
        return (a, b) -> Values.of(!Values.isNull(a) && !Values.isNull(b) && test.test(Values.compare(a, b)));
    }
}
