package dev.usher.console.audiences;

import static java.util.Objects.requireNonNull;

import dev.usher.activation.Activation;
import dev.usher.activation.Activations;
import dev.usher.audience.Audience;
import dev.usher.audience.Audiences;
import dev.usher.audience.Jobs;
import dev.usher.audience.Membership;
import dev.usher.audience.Memberships;
import dev.usher.audience.RuleWarnings;
import dev.usher.audience.Sizes;
import dev.usher.console.Chart;
import dev.usher.console.Done;
import dev.usher.console.Links;
import dev.usher.console.Lookup;
import dev.usher.console.Pages;
import dev.usher.console.Range;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.http.Call;
import dev.usher.http.Page;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.identity.Graphs;
import dev.usher.importer.ListRemovals;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The list of audiences, and each one's size over time and members. */
public record AudiencePages(
        Pages pages,
        Database database,
        Audiences audiences,
        RuleWarnings warnings,
        Activations activations,
        Lookup lookup,
        Clock clock) {
    static final String PATH = "/console/audiences";
    private static final int PAGE_SIZE = 15;

    record Line(Audience audience, long size, List<String> activations) {}

    record Member(long profileId, List<Lookup.Shown> identities, Instant since) {}

    public void mount(Routes routes) {
        routes.viewer().get(PATH, this::list).get(PATH + "/:id", this::show);
        routes.marketer().post(PATH + "/:id/delete", this::delete);
    }

    private Reply list(Call call) {
        List<Line> lines = database.read(tx -> audiences.all().stream()
                .map(audience -> new Line(
                        audience,
                        Sizes.of(tx, audience.id()),
                        activationsOf(audience).stream()
                                .map(activation -> activation.settings().name())
                                .toList()))
                .toList());
        return pages.view(call, "audiences/list")
                .with("rows", lines)
                .with("starters", Starter.ALL)
                .reply();
    }

    private List<Activation> activationsOf(Audience audience) {
        return activations.all().stream()
                .filter(activation -> activation.settings().audienceIds().contains(audience.id()))
                .toList();
    }

    private Reply show(Call call) {
        Audience audience = audiences.get(call.path("id"));
        Instant now = clock.instant();
        Range range = Range.of(call, Range.covering(Duration.between(audience.createdAt(), now)));
        List<Instant> starts = range.starts(now);
        return database.read(tx -> {
                    List<Sizes.Point> history = Sizes.history(
                            tx, audience.id(), range.step().toHours() == 0 ? Sizes.Step.MINUTE : Sizes.Step.HOUR);
                    List<Sizes.Point> within = history.stream()
                            .filter(point -> !point.at().isBefore(starts.get(0)))
                            .toList();
                    long size = Sizes.of(tx, audience.id());
                    Page<Member> members = members(tx, call, audience);
                    return pages.view(call, "audiences/detail")
                            .with("audience", audience)
                            .with("pql", audience.rule().text())
                            .with("isList", ListRemovals.isList(audience))
                            .with("size", size)
                            .with(
                                    "entered",
                                    within.stream()
                                            .mapToLong(Sizes.Point::entered)
                                            .sum())
                            .with(
                                    "exited",
                                    within.stream()
                                            .mapToLong(Sizes.Point::exited)
                                            .sum())
                            .with("range", range)
                            .with("ranges", range.choices(call, Range.MONTH))
                            .with(
                                    "sizes",
                                    Chart.of(
                                            Chart.Shape.STEPS,
                                            starts,
                                            Chart.Series.of(
                                                    "Members",
                                                    Chart.Tone.ACCENT,
                                                    starts,
                                                    start -> sizeAt(start.plus(range.step()), size, within))))
                            .with(
                                    "job",
                                    Jobs.latestFor(tx, audience.id())
                                            .filter(Jobs.Job::isOpen)
                                            .orElse(null))
                            .with("warnings", warnings.of(tx, audience))
                            .with("activations", activationsOf(audience))
                            .with("members", members.items())
                            .with("paging", Links.paging(call, members));
                })
                .reply();
    }

    /** Works back from today's size, as the point before the range may have expired. */
    private static long sizeAt(Instant moment, long size, List<Sizes.Point> points) {
        return size
                - points.stream()
                        .filter(point -> !point.at().isBefore(moment))
                        .mapToLong(point -> point.entered() - point.exited())
                        .sum();
    }

    private Page<Member> members(Tx tx, Call call, Audience audience) {
        return Page.of(
                members(tx, lookup, audience.id(), call.queryNumber("after", 0, Long.MAX_VALUE, 0), PAGE_SIZE + 1),
                PAGE_SIZE,
                member -> String.valueOf(member.profileId()));
    }

    static List<Member> members(Tx tx, Lookup lookup, String audienceId, long after, int limit) {
        Map<Long, Instant> since = Memberships.members(tx, audienceId, after, limit).stream()
                .collect(Collectors.toMap(Membership::profileId, Membership::changedAt));
        return Graphs.withIds(tx, since.keySet()).stream()
                .map(graph -> new Member(
                        graph.profileId(),
                        lookup.shown(graph.identities()),
                        requireNonNull(since.get(graph.profileId()))))
                .toList();
    }

    private Reply delete(Call call) {
        Audience audience = audiences.get(call.path("id"));
        audiences.delete(audience.id());
        return Done.goTo(call, PATH, "Deleted the audience " + audience.name());
    }
}
