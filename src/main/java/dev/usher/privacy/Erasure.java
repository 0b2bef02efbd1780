package dev.usher.privacy;

import dev.usher.activation.Forgetting;
import dev.usher.audience.PreviewRoutes;
import dev.usher.audience.Qualifier;
import dev.usher.db.Tx;
import dev.usher.identity.Graph;
import dev.usher.identity.Graphs;
import dev.usher.journal.Quarantine;
import dev.usher.profile.Profiles;
import dev.usher.xdm.Identity;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;

/**
 * Erases profiles.
 *
 * @param elsewhere each removes the identities from one more place that keeps them
 */
public record Erasure(Qualifier qualifier, Forgetting forgetting, List<BiConsumer<Tx, Set<Identity>>> elsewhere) {

    /** Removes all but what is needed to tell destinations, following the graph from each identity. */
    List<Forgetting.Person> begin(Tx tx, List<Identity> named, Instant now) {
        List<Forgetting.Person> people = new ArrayList<>();
        Set<Identity> all = new HashSet<>(named);
        Set<Identity> withoutProfile = new HashSet<>(named);
        for (Graph graph : Graphs.holding(tx, named)) {
            all.addAll(graph.identities());
            graph.identities().forEach(withoutProfile::remove);
            Profiles.erase(tx, graph);
            forgetting.activations().mark(tx, qualifier.retire(tx, List.of(graph.profileId()), now), now);
            people.add(forgetting.begin(tx, graph.profileId(), graph.identities()));
        }
        if (!withoutProfile.isEmpty()) {
            people.add(forgetting.begin(tx, 0, List.copyOf(withoutProfile)));
        }
        Quarantine.erase(tx, all);
        PreviewRoutes.deleteAll(tx);
        elsewhere.forEach(place -> place.accept(tx, all));
        return people;
    }
}
