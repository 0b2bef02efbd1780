package dev.usher.activation;

import dev.usher.xdm.Identity;
import java.util.Collection;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * What a destination believes of one identity, counting open deliveries as arrived. It is kept by identity, because
 * identities move between profiles and the destination knows nothing of that.
 *
 * @param profileId the profile that answers for it
 * @param target as it was told, which may be a spelling from before identities had a canonical one
 * @param memberOf the places where it is a member. A place is an audience under one tag and at one endpoint
 * @param unsureOf places of which a delivery that may or may not have arrived was the last word
 * @param digest of the identities and attributes that it was last sent with
 * @param led whether it was ever the first of its namespace in a profile that was sent as a member
 */
record Told(
        Identity target,
        long profileId,
        Identity source,
        Set<String> memberOf,
        Set<String> unsureOf,
        String digest,
        boolean led) {

    static Told nothing(Mapper.Mapped identity, long profileId) {
        return new Told(identity.target(), profileId, identity.source(), Set.of(), Set.of(), "", false);
    }

    /** The places that the destination may think it is in. */
    Set<String> maybeIn() {
        return unsureOf.isEmpty() ? memberOf : union(memberOf, unsureOf);
    }

    Told heldBy(long holder, Identity newSource) {
        return new Told(target, holder, newSource, memberOf, unsureOf, digest, led);
    }

    Told within(Set<String> places) {
        return new Told(
                target,
                profileId,
                source,
                keep(memberOf, places::contains),
                keep(unsureOf, places::contains),
                digest,
                led);
    }

    Told exiting(Set<String> exits) {
        return new Told(
                target,
                profileId,
                source,
                keep(memberOf, id -> !exits.contains(id)),
                keep(unsureOf, id -> !exits.contains(id)),
                digest,
                led);
    }

    Told entering(Set<String> entries, String newDigest, boolean leads) {
        return new Told(
                target,
                profileId,
                source,
                union(memberOf, entries),
                keep(unsureOf, id -> !entries.contains(id)),
                newDigest,
                led || leads);
    }

    /** Makes it look changed, so that it is sent again. */
    Told stale() {
        return new Told(target, profileId, source, memberOf, unsureOf, "", led);
    }

    Told doubting(Collection<String> places) {
        return new Told(
                target,
                profileId,
                source,
                keep(memberOf, id -> !places.contains(id)),
                union(unsureOf, places),
                digest,
                led);
    }

    /** Gives the set itself if all of it is wanted, so no set here may be changed. */
    static Set<String> keep(Set<String> ids, Predicate<String> wanted) {
        Set<String> kept = ids;
        for (String id : ids) {
            if (!wanted.test(id)) {
                kept = kept == ids ? new TreeSet<>(ids) : kept;
                kept.remove(id);
            }
        }
        return kept;
    }

    private static Set<String> union(Set<String> first, Collection<String> second) {
        Set<String> both = new TreeSet<>(first);
        both.addAll(second);
        return both;
    }
}
