package dev.usher.identity;

import dev.usher.db.ProfileIndex;
import dev.usher.db.Row;
import dev.usher.db.Tx;
import dev.usher.http.Problem;
import dev.usher.xdm.Identity;
import java.sql.SQLException;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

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
                .orElseThrow(() -> new Problem(
                        404,
                        "No profile has the identity " + identity + ". "
                                + Junk.reason(identity.id())
                                        .map(reason -> "That value is " + reason + ", which is never stored.")
                                        .orElse("Ids are case-sensitive; namespace codes are not.")));
    }

    public static List<Graph> holding(Tx tx, Collection<Identity> identities) {
        Set<Long> ids = INDEX.find(tx, identities.stream().map(Identity::key).toList());
        if (ids.isEmpty()) {
            return List.of();
        }
        Set<Identity> wanted = new HashSet<>(identities);
        return withIds(tx, ids).stream()
                .filter(graph -> !Collections.disjoint(wanted, graph.identities()))
                .toList();
    }

    /** The stored addresses that differ from one of these in letter case at most. Reads every graph through for each. */
    public static List<Identity> addressesLike(Tx tx, Collection<Identity> identities) {
        return identities.stream()
                .filter(Emails::isAddress)
                .map(Identity::key)
                // The pattern only narrows the search, so whatever the databases might read differently matches
                // anything.
                .flatMap(key -> tx
                        .list(
                                "SELECT graph FROM profile WHERE lower(graph) LIKE ?",
                                Graphs::graph,
                                "%" + key.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9@.:]+", "%") + "%")
                        .stream()
                        .flatMap(graph -> graph.identities().stream())
                        .filter(stored -> stored.key().equalsIgnoreCase(key)))
                .distinct()
                .toList();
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

    public static void erase(Tx tx, Graph graph) {
        INDEX.remove(
                tx,
                graph.keys().stream()
                        .map(key -> ProfileIndex.Key.of(key, graph.profileId()))
                        .toList());
        tx.update("DELETE FROM profile WHERE id = ?", graph.profileId());
    }

    private static Graph graph(Row row) throws SQLException {
        return row.json("graph", Graph.class);
    }
}
