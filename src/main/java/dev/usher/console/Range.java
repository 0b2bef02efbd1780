package dev.usher.console;

import dev.usher.http.Call;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** How far back a chart looks, and in what steps. */
public enum Range {
    HOUR(Duration.ofMinutes(1), 60),
    DAY(Duration.ofMinutes(30), 48),
    WEEK(Duration.ofHours(3), 56),
    MONTH(Duration.ofHours(12), 60);

    private final Duration step;
    private final int steps;

    Range(Duration step, int steps) {
        this.step = step;
        this.steps = steps;
    }

    public record Choice(Range range, String url, boolean chosen) {}

    public static Range of(Call call, Range fallback) {
        return call.queryChoice("range", Range.class).orElse(fallback);
    }

    /** The shortest that reaches back this far. */
    public static Range covering(Duration time) {
        return Stream.of(values())
                .filter(range -> range.step.multipliedBy(range.steps).compareTo(time) >= 0)
                .findFirst()
                .orElse(MONTH);
    }

    /** Links to the call's page with each range up to the longest, this one marked. */
    public List<Choice> choices(Call call, Range longest) {
        return EnumSet.range(HOUR, longest).stream()
                .map(range -> new Choice(
                        range, Links.with(call, "range", range.name().toLowerCase(Locale.ROOT)), range == this))
                .toList();
    }

    public Duration step() {
        return step;
    }

    /** Where each step starts. The last is the one under way. */
    public List<Instant> starts(Instant now) {
        Instant last = Instant.ofEpochSecond(now.getEpochSecond() - now.getEpochSecond() % step.toSeconds());
        return IntStream.range(0, steps)
                .mapToObj(i -> last.minus(step.multipliedBy(steps - 1L - i)))
                .toList();
    }
}
