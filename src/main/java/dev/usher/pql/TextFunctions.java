package dev.usher.pql;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import dev.usher.pql.Expr.Call;
import dev.usher.pql.Expr.Literal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Tests of text. Each, negative ones too, is false of a missing value, and true of a list if it is of any item. */
final class TextFunctions {
    private TextFunctions() {}

    @FunctionalInterface
    private interface Check {
        boolean passes(Run run, Object value);
    }

    /** The arguments after the receiver, less the closing flag that says whether letter case matters. */
    static List<Expr> operands(Call call) {
        int size = call.args().size();
        boolean flagged = size > 2 && call.arg(size - 1) instanceof Literal last && last.value() instanceof Boolean;
        return call.args().subList(1, flagged ? size - 1 : size);
    }

    static Code test(Call call, Code receiver, Code[] operands) {
        int last = call.args().size() - 1;
        boolean ignoreCase = operands.length < last && call.arg(last).equals(new Literal(false));
        Fn fn = call.fn();
        Check check = fn == Fn.EQUALS || fn == Fn.NOT_EQUAL_TO
                ? (run, value) -> equalsAny(run, value, operands, ignoreCase, fn == Fn.EQUALS)
                : (run, value) -> hasPart(run, fn, text(value), text(operands[0].value(run)), ignoreCase);
        return run -> any(run, receiver.value(run), check);
    }

    static Code pattern(Call call, Code receiver) {
        Pattern pattern = Patterns.of(call);
        if (call.fn() == Fn.REGEX_GROUP) {
            int group = ((Long) ((Literal) call.arg(2)).value()).intValue();
            return run -> group(run, pattern, group, receiver.value(run));
        }
        Check check = (run, value) -> find(run, pattern, value) != null;
        return run -> any(run, receiver.value(run), check);
    }

    private static boolean any(Run run, @Nullable Object value, Check check) {
        run.spend(1);
        if (value instanceof List<?> items) {
            for (Object item : items) {
                if (any(run, item, check)) {
                    return true;
                }
            }
            return false;
        }
        return value != null && check.passes(run, value);
    }

    private static boolean equalsAny(Run run, Object value, Code[] operands, boolean ignoreCase, boolean wanted) {
        boolean compared = false;
        for (Code operand : operands) {
            Object other = operand.value(run);
            compared |= other != null;
            run.spend(1);
            if (ignoreCase && value instanceof String a && other instanceof String b
                    ? sameLetters(run, a, b)
                    : Comparisons.equal(run, value, other)) {
                return wanted;
            }
        }
        return compared && !wanted;
    }

    /** Equal only if equal in lower case, which {@link Reads#eventTypes} relies on. The first test allocates nothing. */
    private static boolean sameLetters(Run run, String a, String b) {
        run.spend(Math.min(a.length(), b.length()) / 32);
        return a.equalsIgnoreCase(b) && (a.equals(b) || lower(a).equals(lower(b)));
    }

    private static boolean hasPart(Run run, Fn fn, @Nullable String text, @Nullable String part, boolean ignoreCase) {
        if (text == null || part == null) {
            return false;
        }
        run.spend(part.length() / 32);
        return switch (fn) {
            case STARTS_WITH, DOES_NOT_START_WITH ->
                text.regionMatches(ignoreCase, 0, part, 0, part.length()) == (fn == Fn.STARTS_WITH);
            case ENDS_WITH, DOES_NOT_END_WITH ->
                text.regionMatches(ignoreCase, text.length() - part.length(), part, 0, part.length())
                        == (fn == Fn.ENDS_WITH);
            default -> {
                run.spend(text.length() / 32 * (1L + part.length() / 16));
                yield (ignoreCase ? lower(text).contains(lower(part)) : text.contains(part)) == (fn == Fn.CONTAINS);
            }
        };
    }

    private static @Nullable Object group(Run run, Pattern pattern, int group, @Nullable Object value) {
        if (value instanceof List<?> items) {
            List<Object> groups = new ArrayList<>();
            items.forEach(item -> run.add(groups, group(run, pattern, group, item)));
            return groups;
        }
        Matcher match = find(run, pattern, value);
        return match == null ? null : match.group(group);
    }

    private static @Nullable Matcher find(Run run, Pattern pattern, @Nullable Object value) {
        String text = text(value);
        if (text == null) {
            return null;
        }
        run.spend((text.length() + 1L) * (1 + pattern.programSize() / 16));
        Matcher matcher = pattern.matcher(text);
        return matcher.find() ? matcher : null;
    }

    private static @Nullable String text(@Nullable Object value) {
        return value instanceof String || value instanceof Instant ? value.toString() : null;
    }

    private static String lower(String text) {
        return text.toLowerCase(Locale.ROOT);
    }
}
