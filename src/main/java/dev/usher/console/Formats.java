package dev.usher.console;

import io.pebbletemplates.pebble.extension.AbstractExtension;
import io.pebbletemplates.pebble.extension.Filter;
import io.pebbletemplates.pebble.extension.escaper.SafeString;
import io.pebbletemplates.pebble.template.EvaluationContext;
import io.pebbletemplates.pebble.template.PebbleTemplate;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The filters by which pages write numbers, times and code. Each writes a dash for null. */
final class Formats extends AbstractExtension {
    private static final DateTimeFormatter TODAY = DateTimeFormatter.ofPattern("HH:mm:ss", Locale.ENGLISH);
    private static final DateTimeFormatter THIS_YEAR = DateTimeFormatter.ofPattern("d MMM, HH:mm", Locale.ENGLISH);
    private static final DateTimeFormatter OTHER_YEAR = DateTimeFormatter.ofPattern("d MMM yyyy", Locale.ENGLISH);
    private static final int LONGEST_ID = 20;

    private final ZoneId zone;
    private final Clock clock;

    Formats(ZoneId zone, Clock clock) {
        this.zone = zone;
        this.clock = clock;
    }

    @Override
    public Map<String, Filter> getFilters() {
        return Map.of(
                "number", new Plain((value, noun) -> Words.number(((Number) value).longValue())),
                "count", new Plain((value, noun) -> Words.count(((Number) value).longValue(), noun)),
                "millis", new Plain((value, noun) -> Words.span(Duration.ofMillis(((Number) value).longValue()))),
                "seconds", new Plain((value, noun) -> Words.span(Duration.ofSeconds(((Number) value).longValue()))),
                "word",
                        new Plain((value, noun) -> ((Enum<?>) value)
                                .name()
                                .toLowerCase(Locale.ROOT)
                                .replace('_', ' ')),
                "brief", new Plain((value, noun) -> brief(value.toString())),
                "time", new Plain((value, noun) -> timeElement((Instant) value, time((Instant) value))),
                "ago", new Plain((value, noun) -> timeElement((Instant) value, ago((Instant) value))),
                "code", new Plain((value, noun) -> new SafeString(Code.html(value.toString()))));
    }

    /** Keeps both ends, which is how people tell hashes apart. */
    private static String brief(String id) {
        return id.length() <= LONGEST_ID ? id : id.substring(0, 8) + "…" + id.substring(id.length() - 4);
    }

    private String time(Instant at) {
        LocalDate day = LocalDate.ofInstant(at, zone);
        LocalDate today = LocalDate.ofInstant(clock.instant(), zone);
        return (day.equals(today) ? TODAY : day.getYear() == today.getYear() ? THIS_YEAR : OTHER_YEAR)
                .format(at.atZone(zone));
    }

    private String ago(Instant at) {
        Duration age = Duration.between(at, clock.instant());
        if (age.abs().toSeconds() < 2) {
            return "just now";
        }
        return age.isNegative() ? "in " + Words.roughly(age.abs()) : Words.roughly(age) + " ago";
    }

    private static SafeString timeElement(Instant at, String text) {
        return new SafeString("<time datetime=\"%1$s\" title=\"%1$s\">%2$s</time>"
                .formatted(at.truncatedTo(ChronoUnit.MILLIS), text));
    }

    /** A filter of a value and, for those that need it, a noun. */
    private record Plain(BiFunction<Object, String, Object> format) implements Filter {
        @Override
        public List<String> getArgumentNames() {
            return List.of("noun");
        }

        @Override
        public Object apply(
                @Nullable Object input,
                Map<String, Object> arguments,
                PebbleTemplate self,
                EvaluationContext context,
                int line) {
            return input == null ? "–" : format.apply(input, String.valueOf(arguments.get("noun")));
        }
    }
}
