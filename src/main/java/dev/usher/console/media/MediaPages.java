package dev.usher.console.media;

import dev.usher.collect.batch.ImportBatches;
import dev.usher.console.Chart;
import dev.usher.console.Chart.Series;
import dev.usher.console.Chart.Shape;
import dev.usher.console.Chart.Tone;
import dev.usher.console.Done;
import dev.usher.console.Pages;
import dev.usher.console.Range;
import dev.usher.console.Words;
import dev.usher.db.Database;
import dev.usher.http.Call;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.json.BadInput;
import dev.usher.media.Kpis;
import dev.usher.media.Kpis.Figures;
import dev.usher.media.Programs;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The KPIs, and the schedule with its upload. */
public record MediaPages(Pages pages, Database database, ImportBatches batches, Clock clock) {
    private static final String PATH = "/console/media";
    private static final int TOP_CONTENT = 10;
    private static final int PROGRAMS_SHOWN = 100;

    public void mount(Routes routes) {
        routes.viewer().get(PATH, this::figures).get(PATH + "/schedule", this::schedule);
        routes.marketer().withBodyLimit(ImportBatches.MAX_BYTES).post(PATH + "/schedule", this::upload);
        routes.marketer()
                .post(
                        PATH + "/schedule/:id/revert",
                        call -> Done.reload(
                                call,
                                "Took back a schedule of "
                                        + Words.count(
                                                batches.revert(call.path("id")).records(), "program")));
    }

    private Reply figures(Call call) {
        Instant now = clock.instant();
        Range range = Range.of(call, Range.HOUR);
        List<Instant> starts = range.starts(now);
        Kpis.Scope scope = new Kpis.Scope(
                starts.get(0),
                starts.get(starts.size() - 1).plus(range.step()),
                call.query("content").orElse(""),
                call.query("channel").orElse(""));
        return database.read(tx -> pages.view(call, "media/figures")
                        .with("scope", scope)
                        .with("range", range)
                        .with("ranges", range.choices(call, Range.MONTH))
                        .with("total", Kpis.total(tx, scope))
                        .with("running", Kpis.runningAt(tx, now, scope.content(), scope.channel()))
                        .with("top", Kpis.topContent(tx, scope, TOP_CONTENT))
                        .with("charts", charts(starts, Kpis.over(tx, scope, range.step()))))
                .reply();
    }

    private static Map<String, Chart> charts(List<Instant> starts, List<Figures> steps) {
        Map<String, Chart> charts = new LinkedHashMap<>();
        charts.put(
                "Concurrent viewers",
                Chart.of(
                        Shape.LINE,
                        starts,
                        Series.of("Most at once", Tone.ACCENT, steps, Figures::concurrentPlaybacks)));
        charts.put(
                "Playbacks",
                Chart.of(
                        Shape.BARS,
                        starts,
                        Series.of("Started", Tone.ACCENT, steps, Figures::playbacks),
                        Series.of("Left before the start", Tone.AMBER, steps, Figures::abortedBeforeStart)));
        charts.put(
                "Time to start",
                Chart.of(Shape.BARS, starts, Series.of("Mean, in ms", Tone.ACCENT, steps, Figures::startTimeMs)));
        charts.put(
                "Buffering",
                Chart.of(
                        Shape.BARS,
                        starts,
                        Series.of("Seconds", Tone.ACCENT, steps, step -> Math.round(step.bufferingTimeMs() / 1000.0))));
        charts.put(
                "Errors",
                Chart.of(
                        Shape.BARS,
                        starts,
                        Series.of("While playing", Tone.BAD, steps, Figures::midStreamErrors),
                        Series.of("Before the start", Tone.AMBER, steps, Figures::initialErrors)));
        charts.put(
                "Quality changes",
                Chart.of(
                        Shape.BARS,
                        starts,
                        Series.of("Changes of bitrate", Tone.ACCENT, steps, Figures::qualityChanges)));
        return charts;
    }

    private Reply schedule(Call call) {
        Instant now = clock.instant();
        Instant from = call.query("day")
                .map(day -> pages.localTime(day + "T00:00")
                        .orElseThrow(() -> new BadInput("day", "must be a date written as YYYY-MM-DD")))
                .orElse(now);
        List<Programs.Uploaded> programs =
                database.read(tx -> Programs.between(tx, from, from.plus(Duration.ofDays(7))));
        return pages.view(call, "media/schedule")
                .with("day", call.query("day").orElse(""))
                .with("now", now)
                .with("programs", programs.stream().limit(PROGRAMS_SHOWN).toList())
                .with("more", programs.size() > PROGRAMS_SHOWN)
                .reply();
    }

    private Reply upload(Call call) {
        return Done.reload(
                call,
                "Uploaded a schedule of "
                        + Words.count(
                                batches.load("schedules", "schedule.json", call.body())
                                        .records(),
                                "program"));
    }
}
