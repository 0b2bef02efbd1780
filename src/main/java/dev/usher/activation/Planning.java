package dev.usher.activation;

import dev.usher.db.Tx;
import dev.usher.delivery.Batch;
import dev.usher.delivery.Item;
import dev.usher.delivery.OpenDeliveries;
import dev.usher.destination.Aggregation;
import dev.usher.identity.Graphs;
import dev.usher.xdm.Identity;
import dev.usher.xdm.IdentityMap;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * One page of an outbox on its way to deliveries: read from a snapshot, then committed. An identity is in one open
 * change at a time, which is what keeps a newer word from being overtaken by an older one.
 */
final class Planning {
    private final Outbox outbox;
    private final Ledger ledger;
    private final Instant now;
    private final Map<Identity, Told> stored = new HashMap<>();
    private final List<Item> items = new ArrayList<>();
    private final List<Optional<Instant>> causes = new ArrayList<>();
    private final Map<Identity, Told> told = new LinkedHashMap<>();
    private final Set<Long> heirs = new HashSet<>();
    private final Set<Long> superseded = new HashSet<>();
    private final List<Outbox.Entry> settled = new ArrayList<>();
    private final Map<Outbox.Entry, String> held = new HashMap<>();
    private final Map<Outbox.Entry, Long> waiting = new HashMap<>();

    Planning(
            Tx tx,
            Standings source,
            List<Outbox.Entry> page,
            OpenDeliveries deliveries,
            Set<Long> inFlight,
            Instant now) {
        Activation activation = source.activation();
        this.outbox = new Outbox(activation.id());
        this.ledger = new Ledger(activation.id());
        this.now = now;
        List<Long> ids = page.stream().map(Outbox.Entry::profileId).toList();
        Map<Long, Standing> standings = source.of(tx, Graphs.withIds(tx, ids));
        Set<Identity> present = standings.values().stream()
                .flatMap(standing -> standing.targets().stream())
                .collect(Collectors.toSet());
        ledger.ofEither(tx, present, new HashSet<>(ids)).forEach(row -> stored.put(row.target(), row));
        Set<String> linked = activation.audienceIds(stage -> true);
        Map<Long, List<Told>> departed = departed(tx, present, linked);

        Differ differ = new Differ(
                activation.audienceIds(stage -> stage == Activation.Stage.CREATING),
                source.mapper().noAttributes(),
                now);
        Map<Outbox.Entry, Update> updates = new LinkedHashMap<>();
        for (Outbox.Entry entry : page) {
            Standing standing = standings.getOrDefault(entry.profileId(), Standing.gone(entry.profileId()));
            List<Told> own = standing.shape().identities().stream()
                    .map(identity -> stored.getOrDefault(identity.target(), Told.nothing(identity, entry.profileId()))
                            .heldBy(entry.profileId(), identity.source())
                            .within(linked))
                    .toList();
            updates.put(entry, differ.update(standing, own, departed.getOrDefault(entry.profileId(), List.of())));
        }
        // An identity that is in a delivery is in the ledger too.
        List<Identity> sentBefore = new ArrayList<>();
        updates.values().forEach(update -> update.items().forEach(item -> sentBefore.addAll(item.identities())));
        sentBefore.removeIf(identity -> !stored.containsKey(identity));
        Map<Identity, List<Long>> open = deliveries.byIdentity(tx, sentBefore);
        updates.forEach((entry, update) -> decide(entry, update, open, inFlight));
    }

    /** By profile, the identities that left it for good. One that passed to another profile becomes that one's to answer for. */
    private Map<Long, List<Told>> departed(Tx tx, Set<Identity> present, Set<String> linked) {
        List<Told> gone = stored.values().stream()
                .filter(row -> !present.contains(row.target()) && !row.maybeIn().isEmpty())
                .toList();
        Map<Identity, Long> holders = new HashMap<>();
        if (!gone.isEmpty()) {
            Graphs.holding(tx, gone.stream().map(Told::source).toList())
                    .forEach(graph -> graph.identities().forEach(identity -> holders.put(identity, graph.profileId())));
        }
        Map<Long, List<Told>> departed = new HashMap<>();
        for (Told row : gone) {
            Told current = row.within(linked);
            long holder = holders.getOrDefault(row.source(), row.profileId());
            if (holder != row.profileId()) {
                told.put(row.target(), current.heldBy(holder, row.source()));
                heirs.add(holder);
            } else if (current.maybeIn().isEmpty()) {
                told.put(row.target(), current);
            } else {
                departed.computeIfAbsent(holder, id -> new ArrayList<>()).add(current);
            }
        }
        return departed;
    }

    private void decide(Outbox.Entry entry, Update update, Map<Identity, List<Long>> open, Set<Long> inFlight) {
        // Two profiles can map to one identity. The second stays due, and is planned against what the first leaves.
        if (update.told().stream().anyMatch(row -> told.containsKey(row.target()))) {
            claim(update);
            return;
        }
        List<Long> blockers = open.isEmpty()
                ? List.of()
                : update.identities().stream()
                        .flatMap(identity -> open.getOrDefault(identity, List.of()).stream())
                        .distinct()
                        .toList();
        if (!blockers.isEmpty()) {
            waiting.put(entry, blockers.get(0));
            if (update.hasExit()) {
                blockers.stream()
                        .filter(sequence -> !inFlight.contains(sequence))
                        .forEach(superseded::add);
            }
            claim(update);
            return;
        }
        items.addAll(update.items());
        update.items().forEach(item -> causes.add(entry.causedAt()));
        update.told().stream()
                .filter(row ->
                        stored.containsKey(row.target()) || !row.maybeIn().isEmpty())
                .forEach(row -> told.put(row.target(), row));
        if (update.held() == null) {
            settled.add(entry);
        } else {
            held.put(entry, update.held());
        }
    }

    /** A profile that must wait still takes its identities over, since their former profile may be settled now. */
    private void claim(Update update) {
        for (Told row : update.told()) {
            Told old = stored.get(row.target());
            if (old != null) {
                told.putIfAbsent(row.target(), old.heldBy(row.profileId(), row.source()));
            }
        }
    }

    /** The items grouped as the destination asks. */
    List<Batch> batches(Aggregation aggregation) {
        return aggregation.group(items.stream().map(Item::content).toList()).stream()
                .map(group -> new Batch(
                        group.key(),
                        group.members().stream().map(this::part).toList(),
                        group.members().stream()
                                .flatMap(member -> causes.get(member.source()).stream())
                                .min(Comparator.naturalOrder())
                                .orElse(null)))
                .toList();
    }

    private Item part(Aggregation.Member member) {
        return new Item(
                items.get(member.source()).subject(),
                IdentityMap.read(member.profile()).stream()
                        .map(IdentityMap.Item::identity)
                        .toList(),
                member.profile()
                        .at("/segmentMembership/ups")
                        .propertyStream()
                        .map(Map.Entry::getKey)
                        .toList(),
                member.profile());
    }

    /** How many entries of the outbox it takes away. */
    int size() {
        return settled.size();
    }

    Set<Long> superseded() {
        return superseded;
    }

    void commit(Tx tx) {
        ledger.save(tx, told.values(), stored);
        outbox.settle(tx, settled, now);
        outbox.hold(tx, held);
        outbox.await(tx, waiting);
        outbox.mark(tx, heirs, Outbox.Urgency.LIVE, Outbox.FRONT);
    }
}
