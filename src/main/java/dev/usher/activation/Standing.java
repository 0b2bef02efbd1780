package dev.usher.activation;

import dev.usher.audience.Membership;
import dev.usher.json.Json;
import dev.usher.xdm.Identity;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What an activation's destination should believe of one profile.
 *
 * @param shape without what is withheld
 * @param memberOf the places of the mapped audiences it is in; none if it is barred
 * @param barred the opt-out or suppression that keeps it from the destination
 * @param withheld its identities that may not be sent, though others of it may
 * @param withheldBecause the refusals behind those, and behind any attribute that is left out
 * @param undecided why it is not yet known whether a suppression bars it
 * @param sharesIdentities whether another account has given one of its emails or phones
 * @param memberships by audience id
 */
record Standing(
        long profileId,
        Mapper.Shape shape,
        Set<String> memberOf,
        @Nullable String barred,
        List<Mapper.Mapped> withheld,
        List<String> withheldBecause,
        @Nullable String undecided,
        boolean sharesIdentities,
        Map<String, Membership> memberships) {
    static Standing gone(long profileId) {
        return new Standing(
                profileId,
                new Mapper.Shape(List.of(), Json.object(), null),
                Set.of(),
                null,
                List.of(),
                List.of(),
                null,
                false,
                Map.of());
    }

    List<Identity> targets() {
        return shape.identities().stream().map(Mapper.Mapped::target).toList();
    }
}
