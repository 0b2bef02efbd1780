package dev.usher.activation;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.audience.Audience;
import dev.usher.audience.Audiences;
import dev.usher.audience.Membership;
import dev.usher.audience.Memberships;
import dev.usher.db.Tx;
import dev.usher.identity.Graph;
import dev.usher.profile.Consent;
import dev.usher.profile.Lookups;
import dev.usher.profile.MergePolicies;
import dev.usher.profile.Profile;
import dev.usher.profile.Profiles;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Works out profiles' standings with one activation. */
record Standings(Activation activation, Mapper mapper, MergePolicies policies, Lookups lookups, Audiences audiences) {

    /** By profile id. */
    Map<Long, Standing> of(Tx tx, List<Graph> graphs) {
        Map<Long, Map<String, Membership>> memberships =
                Memberships.of(tx, graphs.stream().map(Graph::profileId).toList());
        Set<String> mapped = activation.audienceIds(stage -> stage != Activation.Stage.LEAVING);
        Lookups.Reader rows = lookups.in(tx);
        return Profiles.load(tx, graphs).stream()
                .collect(Collectors.toMap(
                        Profile::id,
                        profile -> of(profile, memberships.getOrDefault(profile.id(), Map.of()), mapped, rows)));
    }

    private Standing of(Profile profile, Map<String, Membership> memberships, Set<String> mapped, Lookups.Reader rows) {
        ObjectNode attributes = rows.forAttributes(profile).apply(profile.attributes(policies.getOrDefault(null)));
        Consent consent = new Consent(attributes.path(Consent.FIELD));
        String channel = activation.settings().marketingChannel();
        Set<String> memberOf = memberships.values().stream()
                .filter(Membership::isMember)
                .map(Membership::audienceId)
                .collect(Collectors.toCollection(TreeSet::new));
        Optional<String> barred = consent.optOut(channel)
                .map(field -> "The viewer opted out by " + field + ".")
                .or(() -> activation.settings().suppressionAudienceIds().stream()
                        .filter(memberOf::contains)
                        .findFirst()
                        .map(id -> "It is in the suppression audience \""
                                + audiences.find(id).map(Audience::name).orElse(id) + "\"."));
        memberOf.retainAll(barred.isPresent() ? Set.of() : mapped);
        Mapper.Shape shape = mapper.shape(
                profile.graph().identities(),
                attributes,
                identity -> consent.optOutFor(identity, channel).isPresent());
        if (shape.lacking() != null
                && !memberOf.isEmpty()
                && mapper.shape(profile.graph().identities(), attributes, identity -> false)
                                .lacking()
                        == null) {
            return new Standing(
                    profile.id(),
                    shape,
                    Set.of(),
                    "The viewer opted out, by consents.idSpecific, for an identity that the destination needs.",
                    memberships);
        }
        return new Standing(profile.id(), shape, memberOf, barred.orElse(null), memberships);
    }
}
