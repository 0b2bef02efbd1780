package dev.usher.profile;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Tx;
import dev.usher.identity.Graph;
import dev.usher.identity.Namespaces;
import dev.usher.json.Json;
import dev.usher.xdm.IdentityMap;
import java.util.function.BiFunction;

/**
 * A profile as routes show it.
 *
 * @param membership gives a profile's {@code segmentMembership}
 */
public record ProfileViews(Namespaces namespaces, MergePolicies policies, BiFunction<Tx, Long, ObjectNode> membership) {

    /** {@code {identityMap, attributes, segmentMembership}}. */
    public ObjectNode view(Tx tx, Graph graph) {
        ObjectNode view = Json.object();
        view.set(IdentityMap.FIELD, identityMap(graph));
        view.set("attributes", Profiles.load(tx, graph).attributes(policies.getOrDefault(null)));
        return view.set("segmentMembership", membership.apply(tx, graph.profileId()));
    }

    /** The XDM form, with the attributes at the top level. */
    public ObjectNode entity(Tx tx, Profile profile, MergePolicy policy) {
        ObjectNode entity = profile.attributes(policy);
        entity.set(IdentityMap.FIELD, identityMap(profile.graph()));
        return entity.set("segmentMembership", membership.apply(tx, profile.id()));
    }

    private ObjectNode identityMap(Graph graph) {
        return IdentityMap.write(graph.identities(), namespaces::spelling);
    }
}
