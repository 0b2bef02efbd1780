package dev.usher.pql;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** String literals. An unknown escape keeps its backslash, so that a pattern such as {@code "\d+"} reads as written. */
public final class Strings {
    private static final Pattern ESCAPE = Pattern.compile("\\\\(u[0-9a-fA-F]{4}|[\\\\\"'nrt])");

    private Strings() {}

    static String unquote(String literal) {
        return ESCAPE.matcher(literal.substring(1, literal.length() - 1))
                .replaceAll(escape -> Matcher.quoteReplacement(unescape(escape.group(1))));
    }

    private static String unescape(String escape) {
        return switch (escape.charAt(0)) {
            case 'n' -> "\n";
            case 'r' -> "\r";
            case 't' -> "\t";
            case 'u' -> Character.toString(Integer.parseInt(escape.substring(1), 16));
            default -> escape;
        };
    }

    public static String quote(String text) {
        StringBuilder out = new StringBuilder("\"");
        text.codePoints().forEach(character -> {
            if (character == '"' || character == '\\') {
                out.append('\\').appendCodePoint(character);
            } else if (Character.isISOControl(character) || Character.getType(character) == Character.SURROGATE) {
                out.append("\\u%04x".formatted(character));
            } else {
                out.appendCodePoint(character);
            }
        });
        return out.append('"').toString();
    }
}
