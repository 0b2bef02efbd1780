package dev.usher.collect;

import dev.usher.json.Fields;
import java.util.List;

/**
 * One field of a media event, under its name in the Media Collection API and its name in XDM.
 *
 * @param choices the only values that text may have; empty for any
 */
public record MediaField(String param, String xdm, Kind kind, boolean required, List<String> choices) {
    private static final int MAX_TEXT_LENGTH = 2048;
    private static final double MAX_NUMBER = 1e10;

    public enum Kind {
        STRING,
        NUMBER,
        INTEGER,
        BOOLEAN
    }

    static MediaField optional(String param, String xdm, Kind kind) {
        return new MediaField(param, xdm, kind, false, List.of());
    }

    static MediaField required(String param, String xdm, Kind kind) {
        return new MediaField(param, xdm, kind, true, List.of());
    }

    MediaField oneOf(String... values) {
        return new MediaField(param, xdm, kind, required, List.of(values));
    }

    /** Checks the value that the holder has, or lacks, under this name. */
    public void check(Fields holder, String name) {
        if (!required && !holder.has(name)) {
            return;
        }
        switch (kind) {
            case STRING -> checkText(holder, name);
            // Players give an unknown length as -1.
            case NUMBER -> number(holder, name, -1);
            case INTEGER -> holder.whole(name, 0, Integer.MAX_VALUE);
            case BOOLEAN -> holder.flag(name, false);
        }
    }

    private void checkText(Fields holder, String name) {
        String text = required ? holder.text(name) : holder.optionalText(name).orElse("");
        if (text.length() > MAX_TEXT_LENGTH) {
            throw holder.bad(name, "is longer than " + MAX_TEXT_LENGTH + " characters");
        }
        if (!choices.isEmpty() && !choices.contains(text)) {
            throw holder.bad(name, "must be " + String.join(" or ", choices));
        }
    }

    public static double number(Fields holder, String name, int min) {
        double value = holder.number(name);
        if (value < min || value > MAX_NUMBER) {
            throw holder.bad(name, "must be a number from " + min + " to 10000000000");
        }
        return value;
    }
}
