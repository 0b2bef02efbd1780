package dev.usher.identity;

import static java.util.Objects.requireNonNull;

import dev.usher.db.ProfileIndex;
import dev.usher.db.Tx;
import dev.usher.xdm.Identity;
import dev.usher.xdm.IdentityMap;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Links a batch of events in memory, between one read of the graphs they touch and one write of the result. */
public final class Stitching {
    private static final String SAME_ADDRESS = "the same address";

    private final Tx tx;
    private final Namespaces namespaces;
    private final Linker linker;
    private final Map<Long, Graph> before = new HashMap<>();

    private final Map<Identity, Graph> current = new HashMap<>();

    /** The addresses in {@link #current}, by their keys. */
    private final Map<String, Set<Identity>> addresses = new HashMap<>();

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

    /** The identity that an event or record belongs to, and all that it carried but junk. */
    public record Linked(Identity owner, List<Identity> carried) {}

    /** @param identities every identity that {@link #link} will be given, each canonical */
    public Stitching(Tx tx, Namespaces namespaces, Collection<Identity> identities) {
        this(tx, namespaces);
        for (Graph graph : Graphs.holding(tx, identities)) {
            before.put(graph.profileId(), graph);
            place(graph);
        }
    }

    private Stitching(Tx tx, Namespaces namespaces) {
        this.tx = tx;
        this.namespaces = namespaces;
        this.lastId = Graphs.lastId(tx);
        this.linker = new Linker(namespaces::of, () -> ++lastId);
    }

    /** Joins these stored graphs with all others that hold one of their addresses, as they may after a respelling. */
    public static Outcome joinTwins(Tx tx, Namespaces namespaces, List<Graph> graphs) {
        List<Graph> all = graphs;
        for (int known = 0; all.size() > known; ) {
            known = all.size();
            all = Graphs.holding(
                    tx,
                    all.stream().flatMap(graph -> graph.identities().stream()).toList());
        }
        Stitching stitching = new Stitching(tx, namespaces);
        all.forEach(stitching::adopt);
        return stitching.save();
    }

    private void adopt(Graph graph) {
        before.put(graph.profileId(), graph);
        List<Graph> known = graphsOf(Stream.concat(graph.identities().stream().map(current::get), Stream.of(graph)));
        if (known.size() == 1) {
            place(graph);
        } else {
            linker.link(known, new Linker.Sighting(List.of(), Instant.EPOCH, SAME_ADDRESS))
                    .forEach(this::place);
        }
        for (Identity identity : graph.identities()) {
            for (Identity twin : twinsOf(identity)) {
                List<Identity> pair = List.of(identity, twin);
                if (graphOf(identity).links().stream()
                        .noneMatch(link -> pair.contains(link.first()) && pair.contains(link.second()))) {
                    linker.link(
                                    graphsOf(pair.stream().map(current::get)),
                                    new Linker.Sighting(pair, Instant.EPOCH, SAME_ADDRESS))
                            .forEach(this::place);
                }
            }
        }
    }

    /** Those that were stored. */
    public Set<Identity> identities() {
        return Set.copyOf(current.keySet());
    }

    /** Empty if the event or record has no identity but junk. */
    public Optional<Linked> link(List<IdentityMap.Item> items, Instant at, String evidence) {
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
                namespaces
                        .canon()
                        .warning(item)
                        .ifPresent(warning -> refusals.add(new Graph.Note(at, evidence, warning)));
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

        List<Identity> seen = withTwins(usable);
        List<Graph> known = graphsOf(seen.stream().map(current::get));
        if (seen.size() > 1 || known.isEmpty()) {
            linker.link(known, new Linker.Sighting(seen, at, evidence)).forEach(this::place);
        }
        Identity owner = linker.lead(usable);
        if (!refusals.isEmpty()) {
            place(graphOf(owner).noting(refusals));
        }
        return Optional.of(new Linked(owner, usable));
    }

    /** A new form of a known address is linked to it, as if the two had come together. */
    private List<Identity> withTwins(List<Identity> carried) {
        return Stream.concat(
                        carried.stream(),
                        carried.stream()
                                .filter(identity -> !current.containsKey(identity))
                                .flatMap(identity -> twinsOf(identity).stream()))
                .distinct()
                .toList();
    }

    private List<Identity> twinsOf(Identity identity) {
        return !IdForm.of(identity).isAddress()
                ? List.of()
                : Canon.keys(identity).stream()
                        .flatMap(key -> addresses.getOrDefault(key, Set.of()).stream())
                        .filter(other -> !other.equals(identity))
                        .distinct()
                        .toList();
    }

    /** The profile that holds this linked identity just now. */
    public Graph graphOf(Identity identity) {
        return requireNonNull(current.get(identity));
    }

    private void place(Graph graph) {
        for (Identity identity : graph.identities()) {
            if (current.put(identity, graph) == null && IdForm.of(identity).isAddress()) {
                Canon.keys(identity)
                        .forEach(key -> addresses
                                .computeIfAbsent(key, any -> new LinkedHashSet<>())
                                .add(identity));
            }
        }
    }

    private static List<Graph> graphsOf(Stream<@Nullable Graph> graphs) {
        Map<Long, Graph> distinct = new TreeMap<>();
        graphs.filter(Objects::nonNull).forEach(graph -> distinct.put(graph.profileId(), graph));
        return List.copyOf(distinct.values());
    }

    public Outcome save() {
        List<Graph> graphs = graphsOf(current.values().stream());
        Set<Long> retired = new HashSet<>(before.keySet());
        Set<Long> regrouped = new HashSet<>();
        List<Graph> added = new ArrayList<>();
        List<Graph> changed = new ArrayList<>();
        List<Move> moves = new ArrayList<>();
        for (Graph old : before.values()) {
            old.identities().stream()
                    .map(identity -> new Move(
                            identity, old.profileId(), graphOf(identity).profileId()))
                    .filter(move -> move.from() != move.to())
                    .forEach(moves::add);
        }
        Set<Long> fresh = new HashSet<>();
        for (Graph graph : graphs) {
            retired.remove(graph.profileId());
            Graph old = before.get(graph.profileId());
            if (!graph.equals(old)) {
                (old == null ? added : changed).add(graph);
            }
            if (old == null
                    || !old.identities().equals(graph.identities())
                    || !old.shared().equals(graph.shared())) {
                regrouped.add(graph.profileId());
            }
            if (old == null) {
                fresh.add(graph.profileId());
            }
        }
        for (Move move : moves) {
            fresh.remove(move.to());
            regrouped.add(move.to());
        }
        Graphs.insert(tx, added);
        Graphs.update(tx, changed);
        reindex(
                before.values().stream()
                        .filter(old -> retired.contains(old.profileId()) || regrouped.contains(old.profileId())),
                graphs.stream().filter(graph -> regrouped.contains(graph.profileId())));
        tx.batch("DELETE FROM profile WHERE id = ?", retired, id -> Tx.row(id));
        tx.update("UPDATE profile_counter SET last_id = ?", lastId);
        return new Outcome(graphs, regrouped, retired, fresh, moves, current);
    }

    private void reindex(Stream<Graph> old, Stream<Graph> now) {
        Set<ProfileIndex.Key> stale =
                old.flatMap(graph -> graph.indexKeys().stream()).collect(Collectors.toSet());
        List<ProfileIndex.Key> placed = new ArrayList<>();
        now.forEach(graph ->
                graph.indexKeys().stream().filter(key -> !stale.remove(key)).forEach(placed::add));
        Graphs.INDEX.remove(tx, List.copyOf(stale));
        Graphs.INDEX.add(tx, placed);
    }
}
