package dev.usher.media;

import dev.usher.db.Row;
import dev.usher.db.Tx;
import dev.usher.json.BadInput;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Quality and audience figures over playbacks of every protocol, open or closed. A playback counts where it started. */
public final class Kpis {
    public static final int MAX_BUCKETS = 1500;

    /** An open playback counts as running for this long after its last event: two of OpenAVT's ping periods. */
    private static final long STILL_RUNNING_MS = 60_000;

    private static final String MATCHES = "(? = '' OR content = ? OR title = ?) AND (? = '' OR channel = ?)";
    private static final String SUMS = """
            count(played_at) AS playbacks, avg(start_ms) AS start_ms, sum(played_ms) AS played_ms, sum(buffer_ms) AS buffer_ms,
            sum(rebuffers) AS rebuffers, sum(rebuffer_ms) AS rebuffer_ms, sum(quality_changes) AS quality_changes,
            sum(initial_errors) AS initial_errors, sum(later_errors) AS later_errors,
            count(CASE WHEN ending IS NOT NULL AND played_at IS NULL THEN 1 END) AS aborted,
            count(CASE WHEN ending <> 'TIMED_OUT' THEN 1 END) AS ended,
            count(CASE WHEN ending <> 'TIMED_OUT' AND initial_errors + later_errors = 0 THEN 1 END) AS ended_clean""";

    private Kpis() {}

    /**
     * Which playbacks to count.
     *
     * @param content a content id or title; empty for all, and likewise {@code channel}
     */
    public record Scope(Instant from, Instant to, String content, String channel) {
        public Scope {
            if (!from.isBefore(to) || from.isBefore(Instant.EPOCH) || to.isAfter(Program.LAST_START)) {
                throw new BadInput("from", "must be earlier than to, and both must be in a year from 1970 to 9998");
            }
        }

        private Object[] after(Object... first) {
            return Stream.concat(Stream.of(first), Stream.of(content, content, content, channel, channel))
                    .toArray();
        }
    }

    /**
     * @param startTimeMs the mean; null if nothing started
     * @param concurrentPlaybacks the most that ran at one moment
     * @param endedPlaybacks those that the player completed or stopped, as opposed to those that timed out
     */
    public record Figures(
            Instant from,
            Instant to,
            @Nullable Long startTimeMs,
            long playbacks,
            long concurrentPlaybacks,
            long abortedBeforeStart,
            long bufferingTimeMs,
            long rebufferings,
            long rebufferingTimeMs,
            long qualityChanges,
            long endedPlaybacks,
            long endedWithoutErrors,
            long initialErrors,
            long midStreamErrors,
            long timePlayedMs) {}

    public record Content(String id, String title, long playbacks, long completions, long timePlayedMs) {}

    public static Figures total(Tx tx, Scope scope) {
        return over(tx, scope, Duration.between(scope.from(), scope.to())).get(0);
    }

    /** One entry for each bucket from the start of the scope, empty ones included. */
    public static List<Figures> over(Tx tx, Scope scope, Duration bucket) {
        long from = scope.from().toEpochMilli();
        long width = Math.max(1, bucket.toMillis());
        long count = Math.max(1, (Duration.between(scope.from(), scope.to()).toMillis() + width - 1) / width);
        if (count > MAX_BUCKETS) {
            throw new BadInput(
                    "bucketSeconds",
                    "makes " + count + " buckets, and the limit is " + MAX_BUCKETS + "; widen it or shorten the range");
        }
        long[] peaks = peaks(tx, scope, width, (int) count);
        IntFunction<Instant> edge = i -> i == count ? scope.to() : scope.from().plusMillis(i * width);
        List<Figures> figures = IntStream.range(0, (int) count)
                .mapToObj(i ->
                        new Figures(edge.apply(i), edge.apply(i + 1), null, 0, peaks[i], 0, 0, 0, 0, 0, 0, 0, 0, 0, 0))
                .collect(Collectors.toCollection(ArrayList::new));
        tx.each(
                "SELECT (started_at - ?) / ? AS bucket, " + SUMS
                        + " FROM playback WHERE started_at >= ? AND started_at < ? AND " + MATCHES + " GROUP BY 1",
                row -> {
                    int i = (int) Math.min(count - 1, row.number("bucket"));
                    figures.set(i, figures(figures.get(i), row));
                },
                scope.after(from, width, scope.from(), scope.to()));
        return figures;
    }

    private static Figures figures(Figures empty, Row row) throws SQLException {
        long playbacks = row.number("playbacks");
        return new Figures(
                empty.from(),
                empty.to(),
                playbacks == 0 ? null : Math.round(row.decimal("start_ms")),
                playbacks,
                empty.concurrentPlaybacks(),
                row.number("aborted"),
                row.number("buffer_ms"),
                row.number("rebuffers"),
                row.number("rebuffer_ms"),
                row.number("quality_changes"),
                row.number("ended"),
                row.number("ended_clean"),
                row.number("initial_errors"),
                row.number("later_errors"),
                row.number("played_ms"));
    }

    /** The database keeps the running count, so no more than a row for each bucket comes back. */
    private static long[] peaks(Tx tx, Scope scope, long width, int count) {
        long from = scope.from().toEpochMilli();
        Object[] runs = scope.after(STILL_RUNNING_MS, from - 2 * Playback.LONGEST_MS, scope.to(), scope.to());
        Object[] arguments = Stream.concat(Stream.of(runs), Stream.of(from, from, from, from, from, width, scope.to()))
                .toArray();
        long[] peaks = new long[count];
        long[] changes = new long[count];
        long[] firstAt = new long[count];
        Arrays.fill(firstAt, -1);
        tx.each(
                """
                WITH run AS (
                    SELECT played_at AS began, COALESCE(ended_at, heard_at + ?) AS ended FROM playback LEFT JOIN open_playback USING (id)
                    WHERE started_at >= ? AND started_at < ? AND played_at < ? AND %s),
                step AS (
                    SELECT moment, sum(change) AS change FROM (
                        SELECT CASE WHEN began < ? THEN ? ELSE began END AS moment, 1 AS change FROM run WHERE ended > began AND ended > ?
                        UNION ALL SELECT ended, -1 FROM run WHERE ended > began AND ended > ?) AS edge
                    GROUP BY moment)
                SELECT (moment - ?) / ? AS bucket, max(running) AS peak, sum(change) AS change, min(moment) AS first_at
                FROM (SELECT moment, change, sum(change) OVER (ORDER BY moment) AS running FROM step) AS counted
                WHERE moment < ? GROUP BY 1""".formatted(MATCHES),
                row -> {
                    int i = (int) Math.min(count - 1, row.number("bucket"));
                    peaks[i] = row.number("peak");
                    changes[i] = row.number("change");
                    firstAt[i] = row.number("first_at");
                },
                arguments);
        long carried = 0;
        for (int i = 0; i < count; i++) {
            peaks[i] = firstAt[i] == from + i * width ? peaks[i] : Math.max(peaks[i], carried);
            carried += changes[i];
        }
        return peaks;
    }

    /** How many playbacks are running at this moment. */
    public static long runningAt(Tx tx, Instant now, String content, String channel) {
        return tx.number(
                "SELECT count(*) FROM open_playback JOIN playback USING (id) WHERE heard_at > ? AND played_at IS NOT NULL AND "
                        + MATCHES,
                now.minusMillis(STILL_RUNNING_MS),
                content,
                content,
                content,
                channel,
                channel);
    }

    /** The most played first. */
    public static List<Content> topContent(Tx tx, Scope scope, int limit) {
        return tx.list(
                """
                SELECT content, max(title) AS title, count(*) AS playbacks, count(CASE WHEN ending = 'COMPLETED' THEN 1 END) AS completions, sum(played_ms) AS played_ms
                FROM playback WHERE started_at >= ? AND started_at < ? AND played_at IS NOT NULL AND %s
                GROUP BY content ORDER BY 3 DESC, 5 DESC, 1 LIMIT %d""".formatted(MATCHES, limit),
                row -> new Content(
                        row.text("content"),
                        row.text("title"),
                        row.number("playbacks"),
                        row.number("completions"),
                        row.number("played_ms")),
                scope.after(scope.from(), scope.to()));
    }
}
