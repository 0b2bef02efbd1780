package dev.usher.identity;

import static java.util.Objects.requireNonNull;

import dev.usher.db.ProfileIndex;
import dev.usher.db.Tx;
import dev.usher.json.Json;
import dev.usher.xdm.Identity;
import dev.usher.xdm.IdentityMap;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Links a batch of events in memory, between one read of the graphs they touch and one write of the result. */
public final class Stitching {
    private final Tx tx;
    private final Namespaces namespaces;
    private final Linker linker;
    private final Map<Long, Graph> before = new HashMap<>();
    private final Map<Identity, Long> storedProfileIds = new HashMap<>();
    private final Map<Identity, Graph> current = new HashMap<>();
    private long lastId;

    /**
     * What a batch did to the profiles it touched.
     *
     * @param regrouped the profiles that are new, or gained or lost an identity
     * @param retired the profiles that were merged into others
     * @param fresh the profiles none of whose identities was known before
     */
    public record Outcome(
            List<Graph> graphs,
            Set<Long> regrouped,
            Set<Long> retired,
            Set<Long> fresh,
            List<Move> moves,
            Map<Identity, Graph> holders) {
        public long profileOf(Identity identity) {
            return requireNonNull(holders.get(identity)).profileId();
        }
    }

    /** An identity that passed from one profile to another. */
    public record Move(Identity identity, long from, long to) {}

    /** @param identities every identity that {@link #link} will be given */
    public Stitching(Tx tx, Namespaces namespaces, Collection<Identity> identities) {
        this.tx = tx;
        this.namespaces = namespaces;
        this.lastId = Graphs.lastId(tx);
        this.linker = new Linker(namespaces::of, () -> ++lastId);
        for (Graph graph : Graphs.holding(tx, identities)) {
            before.put(graph.profileId(), graph);
            graph.identities().forEach(identity -> storedProfileIds.put(identity, graph.profileId()));
            place(graph);
        }
    }

    /** Returns the identity that the event or record belongs to; empty if it has none but junk. */
    public Optional<Identity> link(List<IdentityMap.Item> items, Instant at, String evidence) {
        List<Graph.Note> refusals = new ArrayList<>();
        Set<Identity> people = new LinkedHashSet<>();
        Set<Identity> things = new LinkedHashSet<>();
        for (IdentityMap.Item item : items) {
            namespaces.notice(tx, item.code());
            Optional<String> junk = Junk.reason(item.id());
            if (junk.isPresent()) {
                refusals.add(new Graph.Note(
                        at,
                        evidence,
                        "The " + item.code() + " value was not linked: it is " + junk.get()
                                + ". Leave the identity out when it is not known."));
            } else {
                (namespaces.of(item.identity()).idType() == IdType.NON_PEOPLE ? things : people).add(item.identity());
            }
        }
        List<Identity> usable = people.isEmpty() ? things.stream().limit(1).toList() : List.copyOf(people);
        if (usable.isEmpty()) {
            return Optional.empty();
        }
        things.stream()
                .filter(thing -> !usable.contains(thing))
                .forEach(thing -> refusals.add(new Graph.Note(
                        at,
                        evidence,
                        "The " + namespaces.of(thing).code()
                                + " value was not linked: its namespace does not name people.")));

        List<Graph> known = graphsOf(usable.stream().map(current::get));
        if (usable.size() > 1 || known.isEmpty()) {
            linker.link(known, new Linker.Sighting(usable, at, evidence)).forEach(this::place);
        }
        Identity owner = linker.lead(usable);
        place(requireNonNull(current.get(owner)).noting(refusals));
        return Optional.of(owner);
    }

    /** The highest-priority identity of the profile that holds this linked one just now. */
    public Identity leadOf(Identity identity) {
        return linker.lead(requireNonNull(current.get(identity)).identities());
    }

    private void place(Graph graph) {
        graph.identities().forEach(identity -> current.put(identity, graph));
    }

    private static List<Graph> graphsOf(Stream<@Nullable Graph> graphs) {
        Map<Long, Graph> distinct = new TreeMap<>();
        graphs.filter(Objects::nonNull).forEach(graph -> distinct.put(graph.profileId(), graph));
        return List.copyOf(distinct.values());
    }

    private static List<@Nullable Object> row(Graph graph) {
        return Tx.row(Json.write(graph), graph.profileId());
    }

    public Outcome save() {
        List<Graph> graphs = graphsOf(current.values().stream());
        Set<Long> retired = new HashSet<>(before.keySet());
        Set<Long> regrouped = new HashSet<>();
        List<Graph> added = new ArrayList<>();
        List<Graph> changed = new ArrayList<>();
        Set<Long> fresh = new HashSet<>();
        for (Graph graph : graphs) {
            retired.remove(graph.profileId());
            Graph old = before.get(graph.profileId());
            if (!graph.equals(old)) {
                (old == null ? added : changed).add(graph);
            }
            if (old == null || !old.identities().equals(graph.identities())) {
                regrouped.add(graph.profileId());
            }
            if (old == null && Collections.disjoint(storedProfileIds.keySet(), graph.identities())) {
                fresh.add(graph.profileId());
            }
        }
        List<ProfileIndex.Key> placed = new ArrayList<>();
        List<Move> moves = new ArrayList<>();
        for (Map.Entry<Identity, Graph> held : current.entrySet()) {
            Long from = storedProfileIds.get(held.getKey());
            long to = held.getValue().profileId();
            if (from == null || from != to) {
                placed.add(ProfileIndex.Key.of(held.getKey().key(), to));
            }
            if (from != null && from != to) {
                moves.add(new Move(held.getKey(), from, to));
            }
        }

        tx.batch("INSERT INTO profile (graph, id) VALUES (?, ?)", added, Stitching::row);
        tx.batch("UPDATE profile SET graph = ? WHERE id = ?", changed, Stitching::row);
        Graphs.INDEX.remove(
                tx,
                moves.stream()
                        .map(move -> ProfileIndex.Key.of(move.identity().key(), move.from()))
                        .toList());
        Graphs.INDEX.add(tx, placed);
        tx.batch("DELETE FROM profile WHERE id = ?", retired, id -> Tx.row(id));
        tx.update("UPDATE profile_counter SET last_id = ?", lastId);
        return new Outcome(graphs, regrouped, retired, fresh, moves, current);
    }
}
