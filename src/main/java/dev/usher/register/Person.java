package dev.usher.register;

import dev.usher.identity.Graph;
import dev.usher.identity.Namespaces;
import dev.usher.xdm.Identity;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Identities that belong together other than through a device. A profile may hold several people, since a shared device
 * joins all whom no unique namespace keeps apart.
 *
 * @param lead the identity that speaks for them
 */
record Person(Identity lead, List<Identity> identities) {
    /** Empty for a profile of devices alone. */
    static List<Person> in(Graph graph, Namespaces namespaces) {
        Map<Identity, Set<Identity>> groups = new LinkedHashMap<>();
        graph.identities().stream()
                .filter(namespaces::isPersonal)
                .forEach(identity -> groups.put(identity, new HashSet<>(Set.of(identity))));
        for (Graph.Link link : graph.links()) {
            Set<Identity> kept = groups.get(link.first());
            Set<Identity> absorbed = groups.get(link.second());
            if (kept != null && absorbed != null && kept != absorbed) {
                kept.addAll(absorbed);
                absorbed.forEach(identity -> groups.put(identity, kept));
            }
        }
        return groups.values().stream()
                .distinct()
                .map(group ->
                        of(graph.identities().stream().filter(group::contains).toList(), namespaces))
                .toList();
    }

    static Person of(List<Identity> identities, Namespaces namespaces) {
        return new Person(namespaces.lead(identities), identities);
    }
}
