package dev.usher.privacy;

import dev.usher.activation.Connections;
import dev.usher.activation.Forgetting;
import dev.usher.activation.MappedAddresses;
import dev.usher.activation.Marking;
import dev.usher.activation.Restores;
import dev.usher.audience.PreviewRoutes;
import dev.usher.audience.Qualifier;
import dev.usher.dataset.Refusals;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.identity.Canon;
import dev.usher.identity.Graph;
import dev.usher.identity.Graphs;
import dev.usher.identity.Mentions;
import dev.usher.journal.Quarantine;
import dev.usher.profile.Events;
import dev.usher.profile.Profiles;
import dev.usher.register.Erased;
import dev.usher.xdm.Identity;
import dev.usher.xdm.IdentityMap;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/**
 * Erases profiles.
 *
 * @param elsewhere each removes the identities from one more place that keeps them
 */
public record Erasure(Qualifier qualifier, Forgetting forgetting, List<BiConsumer<Tx, Set<Identity>>> elsewhere) {
    /** The profiles that have one of the identities, in any spelling or hash, or as an attribute that is mapped. */
    List<Graph> find(Tx tx, List<Identity> named) {
        Map<Long, Graph> graphs = new TreeMap<>();
        Stream.concat(
                        Graphs.holding(tx, named).stream(),
                        new MappedAddresses(forgetting.connections()).holding(tx, named).stream())
                .forEach(graph -> graphs.put(graph.profileId(), graph));
        return List.copyOf(graphs.values());
    }

    /** Removes all but what is needed to tell destinations, following the graph from each identity. Opt-outs stay. */
    List<Forgetting.Person> begin(Tx tx, List<Identity> named, Instant now) {
        Connections connections = forgetting.connections();
        Erased erased = new Erased(connections.register());
        Canon canon = connections.register().namespaces().canon();
        List<Graph> graphs = find(tx, named);
        Map<Long, Set<Identity>> mapped = new MappedAddresses(connections).of(tx, graphs);
        Set<Identity> all = new HashSet<>(named);
        List<Forgetting.Person> people = new ArrayList<>();
        for (Graph graph : graphs) {
            Set<Identity> spellings = spellings(tx, graph, canon);
            all.addAll(spellings);
            erased.outlive(tx, graph.identities(), mapped.getOrDefault(graph.profileId(), Set.of()));
            forgetting.prepare(tx, graph);
            Profiles.erase(tx, graph);
            new Marking(connections).mark(tx, qualifier.retire(tx, List.of(graph.profileId()), now), now);
            new Marking(connections).markSharing(tx, graph.shared(), now);
            people.add(forgetting.begin(tx, graph.profileId(), List.copyOf(spellings)));
        }
        List<Identity> withoutProfile = named.stream()
                .filter(identity ->
                        graphs.stream().allMatch(graph -> graph.find(identity).isEmpty()))
                .toList();
        if (!withoutProfile.isEmpty()) {

            new Restores(connections).doubtAddresses(tx, withoutProfile);
            people.add(forgetting.begin(tx, 0, withoutProfile));
        }
        erased.add(tx, all, now);
        PreviewRoutes.deleteAll(tx);
        elsewhere.forEach(place -> place.accept(tx, all));
        return people;
    }

    /** Quarantined and refused entries have no shape to index, so they are read through beside the writer. */
    void purge(Database database, List<Forgetting.Person> people) {
        Mentions mentions = new Mentions(
                forgetting.connections().register().namespaces().canon(),
                people.stream().flatMap(person -> person.identities().stream()).toList());
        List<Long> quarantined = database.read(tx -> Quarantine.mentioning(tx, mentions).stream()
                .map(Quarantine.Item::id)
                .toList());
        List<Long> refused = database.read(tx -> Refusals.mentioning(tx, mentions));
        database.run(tx -> {
            Quarantine.remove(tx, quarantined);
            Refusals.remove(tx, refused);
        });
    }

    /** With those in its events, under which an earlier release may have kept playbacks and feed deliveries. */
    private static Set<Identity> spellings(Tx tx, Graph graph, Canon canon) {
        Set<Identity> spellings = new HashSet<>(graph.identities());
        Events.of(tx, graph).stream()
                .flatMap(event -> IdentityMap.read(event.xdm()).stream())
                .map(IdentityMap.Item::identity)
                .distinct()
                .filter(identity -> graph.identities().contains(canon.of(identity)))
                .forEach(spellings::add);
        return spellings;
    }
}
