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
 * @param memberOf the mapped audiences it is in; none if it is barred
 * @param barred the opt-out or suppression that keeps it from the destination
 * @param memberships by audience id
 */
record Standing(
        long profileId,
        Mapper.Shape shape,
        Set<String> memberOf,
        @Nullable String barred,
        Map<String, Membership> memberships) {

    static Standing gone(long profileId) {
        return new Standing(profileId, new Mapper.Shape(List.of(), Json.object(), null), Set.of(), null, Map.of());
    }

    List<Identity> targets() {
        return shape.identities().stream().map(Mapper.Mapped::target).toList();
    }
}
