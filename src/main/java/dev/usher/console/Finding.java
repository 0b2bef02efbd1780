package dev.usher.console;

import static java.util.Objects.requireNonNullElse;

import dev.usher.json.BadInput;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A message about text in an editor.
 *
 * @param line 0 if it names none; likewise the column
 * @param wrong what may be replaced by {@code right} to mend it; empty if the fix takes thought
 */
public record Finding(boolean blocking, int line, int column, String message, String wrong, String right) {
    private static final Pattern PLACE =
            Pattern.compile("^(?:template .{0,40}?)?line (\\d{1,6})(?:, column (\\d{1,6}))?: ");
    private static final Pattern MISCASED =
            Pattern.compile("^\\S*?\\.(\\w+) is always empty; [^.]*case[^.]*\\. Use \\S*\\.(\\w+)\\.$");

    public static Finding warning(String text) {
        return of(false, text);
    }

    public static Finding error(BadInput refusal) {
        return of(true, String.valueOf(refusal.getMessage()));
    }

    private static Finding of(boolean blocking, String text) {
        Matcher place = PLACE.matcher(text);
        if (!place.find()) {
            return new Finding(blocking, 0, 0, text, "", "");
        }
        String message = text.substring(place.end());
        Matcher miscased = MISCASED.matcher(message);
        boolean mendable = miscased.find();
        return new Finding(
                blocking,
                Integer.parseInt(place.group(1)),
                Integer.parseInt(requireNonNullElse(place.group(2), "0")),
                message,
                mendable ? miscased.group(1) : "",
                mendable ? miscased.group(2) : "");
    }
}
