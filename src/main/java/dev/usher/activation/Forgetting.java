package dev.usher.activation;

import dev.usher.db.Tx;
import dev.usher.delivery.Contents;
import dev.usher.delivery.Deliveries;
import dev.usher.delivery.DeliveryFilter;
import dev.usher.identity.Graph;
import dev.usher.identity.Graphs;
import dev.usher.xdm.Identity;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An erased profile's way out of activations: first its exits go out, and only then is it forgotten. */
public record Forgetting(Connections connections, Contents contents) {

    /** @param targets by activation id, deleted activations included: the identities that its destination was told of */
    public record Person(long profileId, List<Identity> identities, Map<String, List<Identity>> targets) {}

    /** Call it while the profile is still there. */
    public void prepare(Tx tx, Graph graph) {
        new Restores(connections).doubtErased(tx, graph);
    }

    /** Has each identity that a destination was told of looked at again. Call it as the profile is erased. */
    public Person begin(Tx tx, long profileId, List<Identity> identities) {
        Map<String, List<Identity>> targets = new HashMap<>();
        MappedAddresses.erase(tx, profileId);
        Ledger.activationIds(tx).forEach(id -> {
            List<Told> rows = new Ledger(id).ofPerson(tx, profileId, identities);
            if (rows.isEmpty()) {
                return;
            }
            targets.put(id, rows.stream().map(Told::target).toList());
            if (connections.activations().find(id).isPresent()) {
                new Outbox(id)
                        .mark(
                                tx,
                                rows.stream().map(Told::profileId).collect(Collectors.toSet()),
                                Outbox.Urgency.LIVE,
                                Outbox.FRONT);
            }
        });
        connections
                .activations()
                .all()
                .forEach(activation -> connections.activations().revise(tx, activation.id()));
        return new Person(profileId, identities, targets);
    }

    /** Why some destination has not been told yet. */
    public Optional<String> obstacle(Tx tx, Person person) {
        for (Activation activation : connections.activations().all()) {
            if (!person.targets().containsKey(activation.id())) {
                continue;
            }
            List<Told> rows = rows(tx, activation.id(), person);
            // A held entry is that of a device's former owner, whose exits have gone out.
            boolean underWay = new Outbox(activation.id())
                                    .of(
                                            tx,
                                            Stream.concat(
                                                            Stream.of(person.profileId()),
                                                            rows.stream().map(Told::profileId))
                                                    .toList())
                                    .stream()
                                    .anyMatch(entry -> entry.state() != Outbox.State.HELD)
                    || !Deliveries.openWith(
                                    tx,
                                    activation.id(),
                                    rows.stream().map(Told::target).toList())
                            .isEmpty();
            if (underWay || rows.stream().anyMatch(row -> !row.maybeIn().isEmpty())) {
                String why = activation.reason() != null
                        ? " " + activation.reason()
                        : underWay ? "" : " Its delivery is parked; replay it.";
                return Optional.of("The exit has yet to reach the activation \""
                        + activation.settings().name() + "\"." + why);
            }
        }
        return Optional.empty();
    }

    /** Removes the person from ledgers and stored deliveries. */
    public void finish(Tx tx, Person person) {
        Set<Identity> known = new HashSet<>(person.identities());
        person.targets().forEach((id, targets) -> {
            known.addAll(targets);
            new Ledger(id).delete(tx, rows(tx, id, person));
            connections.activations().revise(tx, id);
        });
        contents.erase(tx, known);
        connections.activations().all().forEach(activation -> requeue(tx, activation.id(), known));
    }

    /** A parked word about someone who shares an address, or has come back, has just lost the delivery that would replay it. */
    private static void requeue(Tx tx, String activationId, Set<Identity> targets) {
        new Outbox(activationId)
                .mark(
                        tx,
                        new Ledger(activationId)
                                .ofTargets(tx, targets).stream()
                                        .filter(row -> !row.unsureOf().isEmpty())
                                        .map(Told::profileId)
                                        .collect(Collectors.toSet()),
                        Outbox.Urgency.LIVE,
                        Outbox.FRONT);
    }

    /** An identity that has come back with new events belongs to its new profile, and is left alone. */
    private static List<Told> rows(Tx tx, String activationId, Person person) {
        List<Told> rows =
                new Ledger(activationId).ofTargets(tx, person.targets().getOrDefault(activationId, List.of()));
        Set<Identity> present = Graphs.holding(
                        tx, rows.stream().map(Told::source).toList())
                .stream()
                .flatMap(graph -> graph.identities().stream())
                .collect(Collectors.toSet());
        return rows.stream().filter(row -> !present.contains(row.source())).toList();
    }

    /** Gives the ledgers' rows of a range of profiles the sources and keys that erasure finds them by. */
    public void respell(Tx tx, long afterProfileId, long lastProfileId) {
        Ledger.activationIds(tx)
                .forEach(id -> new Ledger(id).respell(tx, afterProfileId, lastProfileId, connections.canon()));
    }

    /** A deleted activation's ledger is what finds a person in its deliveries, so it goes only when they have. */
    public void expire(Tx tx) {
        Ledger.activationIds(tx).stream()
                .filter(id -> connections.activations().find(id).isEmpty()
                        && new DeliveryFilter(id, null, null, List.of(), null, null)
                                .before(tx, Long.MAX_VALUE, 1)
                                .isEmpty())
                .forEach(id -> new Ledger(id).deleteAll(tx));
    }
}
