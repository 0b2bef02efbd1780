package dev.usher.audience;

import dev.usher.db.Tx;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The profiles whose stored membership of some audiences cannot be trusted yet, as of one snapshot. */
public final class Unevaluated {
    private final Map<String, Audience> involved = new LinkedHashMap<>();
    private final List<Gap> gaps = new ArrayList<>();

    /** The profiles after one id and up to another. */
    private record Gap(long afterId, long lastId, String reason) {}

    /** Takes in the audiences that these refer to. */
    public Unevaluated(Tx tx, Audiences audiences, Collection<String> audienceIds) {
        audienceIds.forEach(id -> involve(audiences, id));
        List<Jobs.Job> unfinished = involved.isEmpty() ? List.of() : Jobs.unfinished(tx);
        for (Audience audience : involved.values()) {
            String named = "the audience \"" + audience.name() + "\"";
            for (Jobs.Job job : unfinished) {
                boolean concerns = job.audienceIds().contains(audience.id())
                        ? job.isOpen()
                                || Jobs.latestFor(tx, audience.id())
                                        .filter(job::equals)
                                        .isPresent()
                        : job.remerge() && job.isOpen() && audience.readsLookups();
                if (concerns) {
                    gaps.add(new Gap(
                            job.reachedId(),
                            job.lastId(),
                            job.isOpen()
                                    ? named + " is still being evaluated"
                                    : "the evaluation of " + named
                                            + " was cancelled; start another segment job for it"));
                }
            }
            if (Loads.affect(tx, audience)) {
                gaps.add(new Gap(0, Long.MAX_VALUE, "an import that " + named + " reads is still loading"));
            }
        }
    }

    private void involve(Audiences audiences, String id) {
        audiences
                .find(id)
                .filter(audience -> involved.put(id, audience) == null)
                .ifPresent(
                        audience -> audience.rule().reads().audienceIds().forEach(other -> involve(audiences, other)));
    }

    /** Why some profile is among them, leaving aside windows that have only just lapsed. */
    public Optional<String> any() {
        return gaps.stream().map(Gap::reason).findFirst();
    }

    /** @param memberships the profile's, by audience id */
    public Optional<String> of(long profileId, Map<String, Membership> memberships, Instant now) {
        if (involved.isEmpty()) {
            return Optional.empty();
        }
        return gaps.stream()
                .filter(gap -> profileId > gap.afterId() && profileId <= gap.lastId())
                .map(Gap::reason)
                .findFirst()
                .or(() -> involved.values().stream()
                        .filter(audience -> Optional.ofNullable(memberships.get(audience.id()))
                                .map(Membership::recheckAt)
                                .filter(at -> !at.isAfter(now))
                                .isPresent())
                        .map(audience -> "its membership of the audience \"" + audience.name()
                                + "\" is about to be looked at again")
                        .findFirst());
    }
}
