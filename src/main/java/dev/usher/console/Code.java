package dev.usher.console;

import static org.apache.commons.text.StringEscapeUtils.escapeHtml4;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.BadInput;
import dev.usher.json.Json;
import java.util.List;
import java.util.function.BiFunction;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Lays JSON out to be read. It works on the text, so that numbers and escapes stay exactly as they were sent. */
public final class Code {
    private static final int MAX_SHOWN = 200_000;
    private static final Pattern TOKEN =
            Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"|\\{\\s*+}|\\[\\s*+]|[{}\\[\\],:]|[^\\s{}\\[\\],:]++");

    private Code() {}

    /** Escaped HTML. Anything but JSON is shown as it is. */
    static String html(String text) {
        if (text.length() > MAX_SHOWN) {
            return escapeHtml4(text.substring(0, MAX_SHOWN)) + "\n… and " + Words.number(text.length() - MAX_SHOWN)
                    + " more characters";
        }
        try {
            Json.parse(text);
        } catch (BadInput notJson) {
            return escapeHtml4(text);
        }
        return layOut(text, (kind, token) -> "<span class=\"" + kind + "\">" + escapeHtml4(token) + "</span>");
    }

    /** For a text area. */
    public static String indented(JsonNode document) {
        return layOut(Json.write(document), (kind, token) -> token);
    }

    private static String layOut(String json, BiFunction<String, String, String> paint) {
        List<String> tokens =
                TOKEN.matcher(json).results().map(MatchResult::group).toList();
        StringBuilder out = new StringBuilder();
        int depth = 0;
        for (int i = 0; i < tokens.size(); i++) {
            String token = tokens.get(i);
            boolean key = i + 1 < tokens.size() && tokens.get(i + 1).equals(":");
            out.append(
                    switch (token) {
                        case "{", "[" -> token + newLine(++depth);
                        case "}", "]" -> newLine(--depth) + token;
                        case "," -> token + newLine(depth);
                        case ":" -> ": ";
                        default ->
                            token.startsWith("\"")
                                    ? paint.apply(key ? "key" : "string", token)
                                    : paint.apply("literal", token.replaceAll("\\s", ""));
                    });
        }
        return out.toString();
    }

    private static String newLine(int depth) {
        return "\n" + "  ".repeat(depth);
    }
}
