package dev.usher.media;

import dev.usher.db.Database;
import dev.usher.http.Call;
import dev.usher.http.Page;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.json.BadInput;
import dev.usher.xdm.Event;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;

/** Reading the KPIs and the stored schedule. */
public record MediaRoutes(Database database, Clock clock) {
    private static final int TOP_CONTENT = 10;
    private static final Duration DEFAULT_RANGE = Duration.ofDays(1);
    private static final Duration LONGEST_SCHEDULE_RANGE = Duration.ofDays(31);

    private record Report(
            Kpis.Figures total, long runningNow, List<Kpis.Figures> buckets, List<Kpis.Content> topContent) {}

    public void mount(Routes routes) {
        routes.viewer().get("/admin/v1/media/kpis", this::kpis).get("/admin/v1/media/programs", this::programs);
    }

    private Reply kpis(Call call) {
        Instant now = clock.instant();
        Kpis.Scope scope = scope(call, now.plus(Event.MAX_CLOCK_SKEW));
        long bucketSeconds = call.queryNumber("bucketSeconds", 1, Integer.MAX_VALUE, 0);
        return database.read(tx -> Reply.ok(new Report(
                Kpis.total(tx, scope),
                Kpis.runningAt(tx, now, scope.content(), scope.channel()),
                bucketSeconds == 0 ? List.of() : Kpis.over(tx, scope, Duration.ofSeconds(bucketSeconds)),
                Kpis.topContent(tx, scope, TOP_CONTENT))));
    }

    private Reply programs(Call call) {
        Kpis.Scope scope = scope(call, clock.instant().plus(DEFAULT_RANGE));
        if (Duration.between(scope.from(), scope.to()).compareTo(LONGEST_SCHEDULE_RANGE) > 0) {
            throw new BadInput("from", "must be at most " + LONGEST_SCHEDULE_RANGE.toDays() + " days before to");
        }
        return Reply.ok(Page.whole(database.read(tx -> Programs.between(tx, scope.from(), scope.to()))));
    }

    private Kpis.Scope scope(Call call, Instant defaultTo) {
        Optional<Instant> to = call.queryInstant("to");
        Instant from =
                call.queryInstant("from").orElse(to.orElse(clock.instant()).minus(DEFAULT_RANGE));
        return new Kpis.Scope(
                from.truncatedTo(ChronoUnit.MILLIS),
                to.orElse(defaultTo).truncatedTo(ChronoUnit.MILLIS),
                call.query("content").orElse(""),
                call.query("channel").orElse(""));
    }
}
