package dev.usher.console;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.usher.json.Json;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What {@code charts.js} draws. Times are epoch seconds. */
public record Chart(Shape shape, List<Long> times, List<Series> series) {
    public enum Shape {
        BARS,
        LINE,
        STEPS
    }

    /** Each names a colour in {@code theme.css}. */
    public enum Tone {
        ACCENT,
        AMBER,
        BAD;

        @JsonValue
        String colour() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** @param values null leaves a gap */
    public record Series(String label, Tone tone, List<@Nullable Long> values) {
        public static <T> Series of(String label, Tone tone, List<T> steps, Function<T, @Nullable Long> value) {
            return new Series(
                    label, tone, steps.stream().<@Nullable Long>map(value).toList());
        }
    }

    public static Chart of(Shape shape, List<Instant> starts, Series... series) {
        return new Chart(shape, starts.stream().map(Instant::getEpochSecond).toList(), List.of(series));
    }

    public String json() {
        return Json.write(this);
    }
}
