package dev.usher.activation;

import static java.util.Objects.requireNonNull;

import dev.usher.audience.ProfileChange;
import dev.usher.db.Tx;
import dev.usher.identity.Graph;
import dev.usher.identity.Graphs;
import dev.usher.xdm.Identity;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Activations whose ledger came out of a backup. Their destination may have been sent people since, so each refusal is
 * entered in the ledger as unsure, which has its exit sent.
 */
public record Restores(Connections connections) {
    public static void record(Tx tx, Instant now) {
        tx.update("DELETE FROM restored");
        tx.update("INSERT INTO restored (activation_id, restored_at) SELECT id, ? FROM activation", now);
    }

    public static Optional<Instant> of(Tx tx, String activationId) {
        return tx.first(
                "SELECT restored_at FROM restored WHERE activation_id = ?",
                row -> row.instant("restored_at"),
                activationId);
    }

    static void clear(Tx tx, String activationId) {
        tx.update("DELETE FROM restored WHERE activation_id = ?", activationId);
    }

    private List<Activation> restored(Tx tx) {
        return tx.list("SELECT activation_id FROM restored", row -> row.text("activation_id")).stream()
                .flatMap(id -> connections.activations().find(id).stream())
                .toList();
    }

    /** @param holders profiles with an address that gained or lost a refusal */
    void doubtProfiles(Tx tx, Set<Long> holders, List<ProfileChange> changes) {
        if (holders.isEmpty()
                && changes.stream().allMatch(change -> change.moved().isEmpty())) {
            return;
        }
        for (Activation activation : restored(tx)) {
            Set<Long> ids = new HashSet<>(holders);
            changes.stream()
                    .filter(change -> !Collections.disjoint(
                            change.moved(), activation.settings().suppressionAudienceIds()))
                    .forEach(change -> ids.add(change.profileId()));
            Standings standings = connections.standings(activation);
            List<Graph> graphs = Graphs.withIds(tx, ids);
            Map<Long, Standing> byId = standings.of(tx, graphs);
            doubt(
                    tx,
                    activation,
                    graphs.stream()
                            .flatMap(graph -> {
                                Standing standing = requireNonNull(byId.get(graph.profileId()));
                                return standing.barred() != null
                                        ? everyRow(standings, graph, standing)
                                        : standing.withheld().stream()
                                                .map(mapped -> Told.nothing(mapped, graph.profileId()));
                            })
                            .toList());
        }
    }

    /** Call it while a profile that is to be erased is still there. */
    void doubtErased(Tx tx, Graph graph) {
        for (Activation activation : restored(tx)) {
            Standings standings = connections.standings(activation);
            doubt(
                    tx,
                    activation,
                    everyRow(
                                    standings,
                                    graph,
                                    requireNonNull(
                                            standings.of(tx, List.of(graph)).get(graph.profileId())))
                            .toList());
        }
    }

    /** With what its addresses could have been sent as, from identities and attributes that the backup lacks. */
    private static Stream<Told> everyRow(Standings standings, Graph graph, Standing standing) {
        return Stream.of(
                        standing.shape().identities().stream(),
                        standing.withheld().stream(),
                        graph.identities().stream()
                                .flatMap(identity -> standings.mapper().targetsOf(identity).stream()))
                .flatMap(mapped -> mapped)
                .map(mapped -> Told.nothing(mapped, graph.profileId()));
    }

    /** For refused addresses whose profile, if they had one, was made after the backup. */
    public void doubtAddresses(Tx tx, Collection<Identity> addresses) {
        for (Activation activation : restored(tx)) {
            Mapper mapper = connections.standings(activation).mapper();
            doubt(
                    tx,
                    activation,
                    addresses.stream()
                            .flatMap(address -> {
                                long id = Graphs.reserveId(tx);
                                return mapper.targetsOf(address).stream().map(mapped -> Told.nothing(mapped, id));
                            })
                            .toList());
        }
    }

    private void doubt(Tx tx, Activation activation, List<Told> blank) {
        if (blank.isEmpty()) {
            return;
        }
        Ledger ledger = new Ledger(activation.id());
        Map<Identity, Told> stored = ledger
                .ofTargets(tx, blank.stream().map(Told::target).toList())
                .stream()
                .collect(Collectors.toMap(Told::target, row -> row));
        Collection<String> places =
                activation.places(stage -> stage != Activation.Stage.CREATING).values();
        Map<Identity, Told> rows = new HashMap<>();
        blank.forEach(row -> rows.putIfAbsent(
                row.target(), stored.getOrDefault(row.target(), row).doubting(places)));
        ledger.save(tx, rows.values(), stored);
        new Outbox(activation.id())
                .mark(
                        tx,
                        rows.values().stream().map(Told::profileId).collect(Collectors.toSet()),
                        Outbox.Urgency.LIVE,
                        Outbox.FRONT);
        connections.activations().revise(tx, activation.id());
    }
}
