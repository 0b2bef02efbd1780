package dev.usher.trace;

import dev.usher.activation.Progress;
import dev.usher.audience.Audience;
import dev.usher.audience.Audiences;
import dev.usher.audience.Jobs;
import dev.usher.audience.Membership;
import dev.usher.audience.Subjects;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.identity.Graph;
import dev.usher.identity.GraphRoutes;
import dev.usher.identity.Graphs;
import dev.usher.identity.Mentions;
import dev.usher.journal.Journal;
import dev.usher.journal.Quarantine;
import dev.usher.pql.Clause;
import dev.usher.pql.Explanation;
import dev.usher.pql.TooCostly;
import dev.usher.profile.Events;
import dev.usher.register.Erased;
import dev.usher.register.Register;
import dev.usher.xdm.Event;
import dev.usher.xdm.Identity;
import dev.usher.xdm.IdentityMap;
import java.time.Clock;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Builds traces, from one snapshot of the database. */
public record Tracer(
        Database database,
        Journal journal,
        Audiences audiences,
        Subjects subjects,
        Progress progress,
        ZoneId zone,
        Clock clock) {
    private static final int EVENTS_SHOWN = 20;

    public void mount(Routes routes) {
        routes.viewer()
                .get(
                        "/admin/v1/profiles/:namespace/:id/trace",
                        call -> Reply.ok(trace(GraphRoutes.inPath(call, subjects.namespaces()))));
    }

    public Trace trace(Identity identity) {
        return database.read(tx -> {
            Graph graph = Graphs.holding(tx, identity).orElseGet(() -> explainAbsence(tx, identity));
            List<Event> events = Events.of(tx, graph);
            Subjects.Loaded profile = subjects.whole(tx, graph, events);
            List<Trace.Qualified> qualified = audiences.all().stream()
                    .map(audience -> qualified(tx, audience, profile))
                    .toList();
            List<Progress.Step> steps = progress.of(tx, graph);
            List<Trace.Seen> latest = IntStream.range(0, Math.min(EVENTS_SHOWN, events.size()))
                    .mapToObj(i -> events.get(events.size() - 1 - i))
                    .map(event -> new Trace.Seen(event.id(), event.type(), event.timestamp()))
                    .toList();
            return new Trace(
                    summary(qualified, steps),
                    new Trace.Received(
                            events.size(),
                            latest,
                            Quarantine.mentioning(tx, mentions(identity)),
                            journal.unprocessed()),
                    new Trace.Linked(
                            IdentityMap.write(graph.identities(), subjects.namespaces()::spelling),
                            graph.links(),
                            graph.notes()),
                    qualified,
                    refusals(tx, graph.identities()),
                    steps);
        });
    }

    private Mentions mentions(Identity identity) {
        return new Mentions(subjects.namespaces().canon(), List.of(identity));
    }

    private List<Trace.Refused> refusals(Tx tx, List<Identity> identities) {
        Register.Found found = progress.connections().register().find(tx, identities);
        return identities.stream()
                .flatMap(identity -> found.of(identity).stream()
                        .map(refusal -> new Trace.Refused(identity, refusal.purpose(), refusal.at(), refusal.reason())))
                .distinct()
                .toList();
    }

    private Graph explainAbsence(Tx tx, Identity identity) {
        List<String> known = new ArrayList<>();
        new Erased(progress.connections().register())
                .times(tx, List.of(identity))
                .values()
                .forEach(at -> known.add("It was erased at " + at + ", and events from before then are dropped."));
        refusals(tx, List.of(identity)).stream()
                .map(refusal -> "It is in the do-not-send register. " + refusal.reason())
                .findFirst()
                .ifPresent(known::add);
        if (!known.isEmpty()) {
            throw new Problem(404, "No profile has the identity " + identity + ". " + String.join(" ", known));
        }
        Quarantine.mentioning(tx, mentions(identity)).stream().findFirst().ifPresent(item -> {
            throw new Problem(
                    404,
                    "No profile has the identity " + identity + ". What was sent for it is quarantined: "
                            + item.reason());
        });
        return Graphs.require(tx, identity);
    }

    private Trace.Qualified qualified(Tx tx, Audience audience, Subjects.Loaded profile) {
        Optional<Membership> stored = Optional.ofNullable(profile.memberships().get(audience.id()));
        boolean member = stored.filter(Membership::isMember).isPresent();
        List<Clause> clauses = List.of();
        String reason;
        try {
            Explanation explanation =
                    audience.rule().explain(profile.under(audience.mergePolicyId()), clock.instant(), zone);
            clauses = explanation.clauses();
            reason = clauses.stream()
                    .filter(clause -> clause.passed() == explanation.matches())
                    .map(Tracer::detail)
                    .findFirst()
                    .orElse("");
            if (explanation.matches() != member) {
                reason += Jobs.latestFor(tx, audience.id())
                                .filter(job -> job.status() != Jobs.Status.SUCCEEDED)
                                .isPresent()
                        ? " (the audience's job has yet to reach this profile)"
                        : " (the membership is about to follow)";
            }
        } catch (TooCostly e) {
            reason = String.valueOf(e.getMessage());
        }
        return new Trace.Qualified(
                audience.id(),
                audience.name(),
                member,
                reason,
                stored.filter(membership -> membership.status() != Membership.Status.OUTSIDE)
                        .map(Membership::changedAt)
                        .orElse(null),
                stored.map(Membership::recheckAt).orElse(null),
                clauses);
    }

    private static String detail(Clause clause) {
        return clause.detail().isEmpty()
                ? clause.children().stream().map(Tracer::detail).collect(Collectors.joining("; "))
                : clause.detail();
    }

    private static String summary(List<Trace.Qualified> audiences, List<Progress.Step> steps) {
        for (Progress.Status status : List.of(
                Progress.Status.PARKED,
                Progress.Status.HELD,
                Progress.Status.WAITING,
                Progress.Status.SUPPRESSED,
                Progress.Status.DELIVERED)) {
            for (Progress.Step step : steps) {
                if (step.status() == status) {
                    return step.name() + ": " + status + ". " + step.reason();
                }
            }
        }
        if (audiences.isEmpty()) {
            return "The profile exists, but there is no audience yet. Define one.";
        }
        Optional<Trace.Qualified> member =
                audiences.stream().filter(Trace.Qualified::member).findFirst();
        if (member.isEmpty()) {
            return "It is in no audience. " + audiences.get(0).name() + ": "
                    + audiences.get(0).reason() + ".";
        }
        return "It is in the audience \"" + member.get().name() + "\", but "
                + (steps.isEmpty()
                        ? "there is no activation yet. Create one."
                        : "no activation has sent it; each says why.");
    }
}
