package dev.usher.audience;

import static java.util.Objects.requireNonNull;

import dev.usher.db.Tx;
import dev.usher.identity.Graph;
import dev.usher.identity.Graphs;
import dev.usher.pql.Outcome;
import dev.usher.pql.TooCostly;
import dev.usher.profile.Touch;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Brings memberships up to date after a change to a profile, after time has passed, or for a job. */
public final class Qualifier {
    private static final int RECHECKS_PER_STEP = 500;
    private static final int JOB_PROFILES_PER_STEP = 250;
    private static final Duration RETRY_COSTLY_AFTER = Duration.ofMinutes(10);

    private final Audiences audiences;
    private final Subjects subjects;
    private final ZoneId zone;
    private final SiftedHistories histories;

    private record Work(Touch touch, List<Audience> audiences, boolean bulk) {}

    public Qualifier(Audiences audiences, Subjects subjects, ZoneId zone) {
        this.audiences = audiences;
        this.subjects = subjects;
        this.zone = zone;
        this.histories = new SiftedHistories(zone);
    }

    /** Evaluates only the rules that each touch can affect. */
    public List<ProfileChange> requalify(Tx tx, List<Touch> touches, Instant now) {
        record Kind(Touch.Extent extent, boolean attributes, Set<String> eventTypes) {}
        Map<Kind, List<Audience>> affected = new HashMap<>();
        List<Work> works = new ArrayList<>();
        for (Touch touch : touches) {
            if (touch.history() != null) {
                histories.follow(touch.graph().profileId(), touch.history());
            }
            List<Audience> reached = affected.computeIfAbsent(
                    new Kind(touch.extent(), touch.attributes(), touch.eventTypes()),
                    kind -> audiences
                            .catalog()
                            .reach(audience -> audience.isAffectedBy(touch)
                                    || (touch.extent() == Touch.Extent.NEW && audience.mayTakeAnyone(now, zone))));
            works.add(new Work(touch, reached, false));
        }
        return evaluate(tx, works, now);
    }

    /** Ends the memberships of profiles that were merged away or erased. */
    public List<ProfileChange> retire(Tx tx, Collection<Long> profileIds, Instant now) {
        if (profileIds.isEmpty()) {
            return List.of();
        }
        List<ProfileChange> changes = new ArrayList<>();
        List<Membership> ended = new ArrayList<>();
        histories.forget(profileIds);
        Map<Long, Map<String, Membership>> stored = Memberships.of(tx, profileIds);
        profileIds.forEach(id -> {
            Map<String, Membership> memberships = stored.getOrDefault(id, Map.of());
            changes.add(new ProfileChange(id, Set.of(), memberOf(memberships), Set.of(), true, false, List.of()));
            memberships.keySet().forEach(audienceId -> ended.add(Membership.outside(id, audienceId)));
        });
        Memberships.save(tx, ended);
        Sizes.record(tx, changes, now);
        return changes;
    }

    public boolean hasDue(Tx tx, Instant now) {
        return !Memberships.due(tx, now, 1).isEmpty();
    }

    /** Evaluates some of the memberships whose time has come. */
    public List<ProfileChange> recheck(Tx tx, Instant now) {
        Map<Long, Set<String>> due = Memberships.due(tx, now, RECHECKS_PER_STEP).stream()
                .collect(Collectors.groupingBy(
                        Membership::profileId, Collectors.mapping(Membership::audienceId, Collectors.toSet())));
        return evaluate(
                tx,
                Graphs.withIds(tx, due.keySet()).stream()
                        .map(graph -> {
                            Set<String> ids = due.getOrDefault(graph.profileId(), Set.of());
                            return new Work(
                                    Touch.part(graph, false),
                                    audiences.catalog().reach(audience -> ids.contains(audience.id())),
                                    false);
                        })
                        .toList(),
                now);
    }

    public boolean hasJob(Tx tx) {
        return Jobs.next(tx).isPresent();
    }

    /** Takes the oldest open job a little further. */
    public List<ProfileChange> continueJob(Tx tx, Instant now) {
        return Jobs.next(tx)
                .map(job -> {
                    List<Audience> chosen = audiences
                            .catalog()
                            .reach(audience -> job.audienceIds().contains(audience.id())
                                    || (job.remerge() && audience.readsAttributesOrLookups()));
                    List<Graph> graphs = Graphs.after(tx, job.reachedId(), JOB_PROFILES_PER_STEP).stream()
                            .filter(graph -> graph.profileId() <= job.lastId())
                            .toList();
                    Jobs.advance(
                            tx,
                            job,
                            graphs.size(),
                            graphs.size() < JOB_PROFILES_PER_STEP
                                    ? job.lastId()
                                    : graphs.get(graphs.size() - 1).profileId(),
                            now);
                    return evaluate(
                            tx,
                            graphs.stream()
                                    .map(graph -> new Work(Touch.part(graph, job.remerge()), chosen, true))
                                    .toList(),
                            now);
                })
                .orElse(List.of());
    }

    private List<ProfileChange> evaluate(Tx tx, List<Work> all, Instant now) {
        Map<Long, Work> works = new LinkedHashMap<>();
        Set<List<Audience>> choices = Collections.newSetFromMap(new IdentityHashMap<>());
        for (Work work : all) {
            if (!work.audiences().isEmpty() || work.touch().changesContent()) {
                works.put(work.touch().graph().profileId(), work);
                choices.add(work.audiences());
            }
        }
        if (works.isEmpty()) {
            return List.of();
        }
        List<Membership> updated = new ArrayList<>();
        List<ProfileChange> changes = new ArrayList<>();
        histories.useFor(audiences.catalog());
        subjects.forEachTouched(
                tx,
                works.values().stream().map(Work::touch).toList(),
                choices.stream()
                        .flatMap(List::stream)
                        .map(Audience::rule)
                        .distinct()
                        .toList(),
                histories,
                profile -> changes.add(evaluate(
                        tx, profile, requireNonNull(works.get(profile.graph().profileId())), now, updated)));
        Memberships.save(tx, updated);
        Sizes.record(tx, changes, now);
        return changes;
    }

    private ProfileChange evaluate(Tx tx, Subjects.Loaded profile, Work work, Instant now, List<Membership> updated) {
        long id = profile.graph().profileId();
        Set<String> moved = new HashSet<>();
        Set<String> confirmed = new HashSet<>();
        for (Audience audience : work.audiences()) {
            Membership before =
                    profile.memberships().getOrDefault(audience.id(), Membership.outside(id, audience.id()));
            Membership after = before.after(outcome(tx, audience, profile, before, now), now);
            if (after != before) {
                profile.memberships().put(audience.id(), after);
                updated.add(after);
            }
            if (after.isMember() != before.isMember()) {
                moved.add(audience.id());
            } else if (after.isMember() && audience.readsAny(work.touch().eventTypes())) {
                confirmed.add(audience.id());
            }
        }
        return new ProfileChange(
                id,
                memberOf(profile.memberships()),
                moved,
                confirmed,
                work.touch().changesContent(),
                work.bulk(),
                profile.graph().shared());
    }

    /** A rule that runs out of steps leaves the membership as it is: either guess could be the harmful one. */
    private Outcome outcome(Tx tx, Audience audience, Subjects.Loaded profile, Membership before, Instant now) {
        try {
            return audience.rule().evaluate(profile.under(audience.mergePolicyId()), now, zone);
        } catch (TooCostly e) {
            Audiences.recordError(
                    tx,
                    audience.id(),
                    "The rule could not be decided for some profiles, whose membership is unchanged. "
                            + e.getMessage());
            return new Outcome(before.isMember(), now.plus(RETRY_COSTLY_AFTER));
        }
    }

    private static Set<String> memberOf(Map<String, Membership> memberships) {
        return memberships.values().stream()
                .filter(Membership::isMember)
                .map(Membership::audienceId)
                .collect(Collectors.toSet());
    }
}
