package dev.usher.pql;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.usher.json.BadInput;
import dev.usher.pql.Expr.Call;
import dev.usher.pql.Expr.Literal;
import java.util.function.Function;

/** Compiles the patterns of {@code like}, {@code matches} and {@code regexGroup} for RE2/J, which never backtracks. */
public final class Patterns {
    private static final int MAX_LENGTH = 1_000;
    private static final int MAX_PROGRAM_SIZE = 2_500;
    private static final int MAX_ESTIMATED_SIZE = 200_000;

    /** A counted repeat. Group 1 matches if what is repeated may hold repeats: a group, or what an empty quote follows. */
    private static final Pattern REPEAT = Pattern.compile("(\\)|\\\\Q\\\\E)?\\{(\\d{1,4})(?:,(\\d{0,4}))?\\}");

    private static final Pattern IGNORES_CASE = Pattern.compile("\\(\\?[a-zA-Z-]*i");

    /** A letter from U+1C80 to U+1C88, or a range that may hold one. RE2/J loops for ever on folding their case. */
    private static final Pattern UNFOLDABLE = Pattern.compile("[\\x{1C80}-\\x{1C88}]|\\\\x\\{0*1[cC]8[0-8]\\}"
            + "|[\\x{0}-\\x{1C88}]-\\\\?[\\x{1C80}-\\x{10FFFF}]|-\\\\x\\{0*[1-9a-fA-F][0-9a-fA-F]{3,}\\}");

    private Patterns() {}

    /** A user's regular expression from outside a rule, under the same limits. */
    public static Pattern regex(String text) {
        requireShort(text, BadInput::new);
        return regex(text, BadInput::new);
    }

    /** The pattern of a call that {@link Checker} has passed. */
    static Pattern of(Call call) {
        return of(call, BadInput::new);
    }

    static Pattern of(Call call, Place place) {
        if (!(call.arg(1) instanceof Literal literal && literal.value() instanceof String text)) {
            throw place.bad(call.fn().spelling + " needs a pattern in quotes.");
        }
        requireShort(text, place);
        Pattern pattern = call.fn() == Fn.LIKE ? like(text) : regex(text, place);
        if (call.fn() == Fn.REGEX_GROUP
                && !(call.arg(2) instanceof Literal group
                        && group.value() instanceof Long n
                        && n >= 0
                        && n <= pattern.groupCount())) {
            throw place.bad("the group must be a number from 0 to " + pattern.groupCount() + " for this pattern.");
        }
        return pattern;
    }

    private static void requireShort(String text, Place place) {
        if (text.length() > MAX_LENGTH) {
            throw place.bad("the pattern is " + text.length() + " characters long; the limit is " + MAX_LENGTH + ".");
        }
    }

    /** Refuses a pattern that RE2/J would never finish compiling. Every user's pattern must pass this first. */
    public static void requireFoldable(String text, Function<String, ? extends BadInput> refusal) {
        if (IGNORES_CASE.matcher(text).find() && UNFOLDABLE.matcher(text).find()) {
            throw refusal.apply("(?i) cannot be used with the letters U+1C80 to U+1C88, or a range that may hold them. "
                    + "Remove (?i), or use a class such as \\p{L}.");
        }
    }

    private static Pattern regex(String text, Place place) {
        requireFoldable(text, place::bad);
        try {
            Pattern pattern = text.length() * expansion(text) > MAX_ESTIMATED_SIZE ? null : Pattern.compile(text);
            if (pattern == null || pattern.programSize() > MAX_PROGRAM_SIZE) {
                throw place.bad("the pattern repeats too much. Lower the counts in braces, or use * or +.");
            }
            return pattern;
        } catch (PatternSyntaxException e) {
            throw place.bad("the pattern is not valid: " + e.getDescription() + " in "
                    + Strings.quote(Wording.shorten(e.getPattern()))
                    + ". Patterns use RE2 syntax, which has no lookaround and no backreferences.");
        }
    }

    /**
     * How many times over the counted repeats may multiply a pattern. RE2/J unrolls them without a limit, so nested ones
     * would fill the heap while it compiles.
     */
    public static double expansion(String text) {
        double nested = 1;
        double largest = 1;
        for (Matcher repeat = REPEAT.matcher(text); repeat.find(); ) {
            String most = repeat.group(3);
            double count = Math.max(1, Double.parseDouble(most == null || most.isEmpty() ? repeat.group(2) : most));
            if (repeat.group(1) == null) {
                largest = Math.max(largest, count);
            } else {
                nested *= count;
            }
        }
        return largest * nested;
    }

    private static Pattern like(String text) {
        StringBuilder regex = new StringBuilder("(?s)^");
        for (int i = 0; i < text.length(); i++) {
            char character = text.charAt(i);
            if (character == '\\' && i + 1 < text.length() && "%_\\".indexOf(text.charAt(i + 1)) >= 0) {
                regex.append(Pattern.quote(String.valueOf(text.charAt(++i))));
            } else {
                regex.append(
                        character == '%' ? ".*" : character == '_' ? "." : Pattern.quote(String.valueOf(character)));
            }
        }
        return Pattern.compile(regex.append('$').toString());
    }
}
