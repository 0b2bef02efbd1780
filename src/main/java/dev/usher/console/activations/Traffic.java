package dev.usher.console.activations;

import dev.usher.console.Chart;
import dev.usher.console.Range;
import dev.usher.db.Tx;
import dev.usher.delivery.Tally;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/** What was sent, minute by minute, added up over longer steps. */
public record Traffic(SortedMap<Instant, Tally> minutes) {
    /** One stretch of time in which something was attempted. */
    public record Run(Instant start, Instant end, long profiles, long deliveries, long failedAttempts) {}

    /** @param activationId null for all */
    public static Chart chart(Tx tx, @Nullable String activationId, Range range, Instant now) {
        List<Instant> starts = range.starts(now);
        Traffic traffic = new Traffic(Tally.byMinute(tx, activationId, starts.get(0)));
        List<Run> runs =
                starts.stream().map(start -> traffic.run(start, range.step())).toList();
        return Chart.of(
                Chart.Shape.BARS,
                starts,
                Chart.Series.of("Profiles delivered", Chart.Tone.ACCENT, runs, Run::profiles),
                Chart.Series.of("Failed requests", Chart.Tone.BAD, runs, Run::failedAttempts));
    }

    /** The past day's hours with any traffic, newest first. */
    static List<Run> hourly(Tx tx, String activationId, Instant now) {
        Traffic traffic = new Traffic(Tally.byMinute(
                tx, activationId, now.truncatedTo(ChronoUnit.HOURS).minus(23, ChronoUnit.HOURS)));
        return traffic.minutes.keySet().stream()
                .map(minute -> minute.truncatedTo(ChronoUnit.HOURS))
                .distinct()
                .sorted(Comparator.reverseOrder())
                .map(hour -> traffic.run(hour, Duration.ofHours(1)))
                .toList();
    }

    private Run run(Instant start, Duration length) {
        Collection<Tally> within = minutes.subMap(start, start.plus(length)).values();
        return new Run(
                start,
                start.plus(length),
                within.stream().mapToLong(Tally::profiles).sum(),
                within.stream().mapToLong(Tally::deliveries).sum(),
                within.stream().mapToLong(Tally::failedAttempts).sum());
    }
}
