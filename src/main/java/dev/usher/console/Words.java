package dev.usher.console;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Locale;

/** Numbers and lengths of time, as people write them. */
public final class Words {
    private Words() {}

    public static String number(long value) {
        return String.format(Locale.ENGLISH, "%,d", value);
    }

    /** "1 delivery", "2 deliveries". */
    public static String count(long value, String noun) {
        return number(value) + " " + (value == 1 ? noun : noun.replaceFirst("(?<![aeiou])y$", "ie") + "s");
    }

    /** In its two largest units. */
    public static String span(Duration time) {
        if (time.toSeconds() == 0 && !time.isZero()) {
            return time.toMillis() + " ms";
        } else if (time.toSeconds() < 10 && time.toMillisPart() != 0) {
            return String.format(Locale.ENGLISH, "%.1f s", time.toMillis() / 1000.0);
        } else if (time.toMinutes() == 0) {
            return time.toSeconds() + " s";
        } else if (time.toHours() == 0) {
            return time.toMinutes() + " min" + (time.toSecondsPart() == 0 ? "" : " " + time.toSecondsPart() + " s");
        }
        return number(time.toHours()) + " h" + (time.toMinutesPart() == 0 ? "" : " " + time.toMinutesPart() + " min");
    }

    /** In its largest unit. */
    static String roughly(Duration time) {
        if (time.toDays() >= 2) {
            return time.toDays() + " days";
        }
        return span(time.truncatedTo(
                time.toHours() > 0
                        ? ChronoUnit.HOURS
                        : time.toMinutes() > 0 ? ChronoUnit.MINUTES : ChronoUnit.SECONDS));
    }
}
