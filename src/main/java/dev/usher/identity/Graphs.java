package dev.usher.identity;

import dev.usher.db.ProfileIndex;
import dev.usher.db.Row;
import dev.usher.db.Tx;
import dev.usher.http.Problem;
import dev.usher.json.Json;
import dev.usher.xdm.Identity;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The stored graphs. */
public final class Graphs {
    static final ProfileIndex INDEX = new ProfileIndex("identity_index");

    private Graphs() {}

    public static Optional<Graph> holding(Tx tx, Identity identity) {
        return holding(tx, List.of(identity)).stream().findFirst();
    }

    /** The graph, or a 404 that says what to check. */
    public static Graph require(Tx tx, Identity identity) {
        return holding(tx, identity)
                .orElseThrow(
                        () -> new Problem(
                                404,
                                "No profile has the identity " + identity + ". "
                                        + Junk.reason(identity.id())
                                                .map(reason -> "That value is " + reason + ", which is never stored.")
                                                .orElse(
                                                        "Custom ids are case-sensitive; addresses and namespace codes are not.")));
    }

    /** Those that hold any of the identities, in any spelling or hashed. */
    public static List<Graph> holding(Tx tx, Collection<Identity> identities) {
        Set<String> wanted = Canon.keys(identities);
        Set<Long> ids = INDEX.find(tx, wanted);
        return ids.isEmpty()
                ? List.of()
                : withIds(tx, ids).stream()
                        .filter(graph -> graph.identities().stream()
                                .anyMatch(held -> !Collections.disjoint(wanted, Canon.keys(held))))
                        .toList();
    }

    /** The profiles that hold or share the address, up to a limit. */
    public static List<Long> idsWith(Tx tx, Identity address, int limit) {
        return INDEX.find(tx, Canon.keys(address)).stream()
                .sorted()
                .limit(limit)
                .toList();
    }

    static Map<String, Graph> byKey(List<Graph> graphs) {
        Map<String, Graph> byKey = new HashMap<>();
        graphs.forEach(graph -> Canon.keys(graph.identities()).forEach(key -> byKey.put(key, graph)));
        return byKey;
    }

    /** The profiles that hold an identity with one of these fingerprints of a key, and perhaps one that only shares it. */
    public static Set<Long> idsByFingerprint(Tx tx, Collection<Long> fingerprints) {
        return INDEX.findFingerprints(tx, fingerprints);
    }

    /** Stores the graphs in canonical spellings, and returns them in order. Two may now hold the same identity. */
    public static List<Graph> respell(Tx tx, List<Graph> graphs, Canon canon) {
        List<Graph> respelt = new ArrayList<>();
        List<Graph> changed = new ArrayList<>();
        List<ProfileIndex.Key> stale = new ArrayList<>();
        List<ProfileIndex.Key> placed = new ArrayList<>();
        for (Graph old : graphs) {
            Graph graph = old.respelt(canon);
            respelt.add(graph);
            if (!graph.withShared().equals(old.withShared())) {
                changed.add(graph);
            }
            Set<ProfileIndex.Key> keys = graph.indexKeys();
            Set<ProfileIndex.Key> spelt = old.identities().stream()
                    .map(identity -> ProfileIndex.Key.of(identity.key(), old.profileId()))
                    .collect(Collectors.toSet());
            Stream.concat(spelt.stream(), old.indexKeys().stream())
                    .filter(key -> !keys.contains(key))
                    .forEach(stale::add);
            keys.stream().filter(key -> !spelt.contains(key)).forEach(placed::add);
        }
        update(tx, changed);
        INDEX.remove(tx, stale);
        INDEX.add(tx, placed);
        return respelt;
    }

    static void update(Tx tx, List<Graph> graphs) {
        tx.batch("UPDATE profile SET graph = ? WHERE id = ?", graphs, Graphs::row);
    }

    static void insert(Tx tx, List<Graph> graphs) {
        tx.batch("INSERT INTO profile (graph, id) VALUES (?, ?)", graphs, Graphs::row);
    }

    private static List<@Nullable Object> row(Graph graph) {
        return Tx.row(Json.write(graph), graph.profileId());
    }

    /** Leaves out ids that are no longer profiles. */
    public static List<Graph> withIds(Tx tx, Collection<Long> profileIds) {
        return tx.list("SELECT graph FROM profile WHERE id IN numbers(?) ORDER BY id", Graphs::graph, profileIds);
    }

    /** A page of all profiles, in the order of their ids. */
    public static List<Graph> after(Tx tx, long profileId, int limit) {
        return tx.list("SELECT graph FROM profile WHERE id > ? ORDER BY id LIMIT ?", Graphs::graph, profileId, limit);
    }

    public static List<Graph> newest(Tx tx, int limit) {
        return tx.list("SELECT graph FROM profile ORDER BY id DESC LIMIT ?", Graphs::graph, limit);
    }

    /** Ids drawn at random, in random order. */
    public static List<Long> sampleIds(Tx tx, int limit) {
        return tx.list("SELECT id FROM profile ORDER BY random() LIMIT ?", row -> row.number("id"), limit);
    }

    public static long count(Tx tx) {
        return tx.number("SELECT count(*) FROM profile");
    }

    /** No profile has a greater id. */
    public static long lastId(Tx tx) {
        return tx.number("SELECT last_id FROM profile_counter");
    }

    /** An id that no profile will have, for what the ledger must keep of an address that is in none. */
    public static long reserveId(Tx tx) {
        return tx.number("UPDATE profile_counter SET last_id = last_id + 1 RETURNING last_id");
    }

    public static void erase(Tx tx, Graph graph) {
        INDEX.remove(tx, List.copyOf(graph.indexKeys()));
        tx.update("DELETE FROM profile WHERE id = ?", graph.profileId());
    }

    private static Graph graph(Row row) throws SQLException {
        return row.json("graph", Graph.class);
    }
}
