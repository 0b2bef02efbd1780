package dev.usher.identity;

import dev.usher.db.Row;
import dev.usher.db.Tx;
import dev.usher.http.Problem;
import dev.usher.xdm.Identity;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The stored graphs. */
public final class Graphs {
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
        return tx.list(
                "SELECT graph FROM profile WHERE id IN (SELECT profile_id FROM identity WHERE identity_key IN texts(?))",
                Graphs::graph,
                identities);
    }

    /** The stored addresses that differ from one of these in letter case at most. Reads every identity through. */
    public static List<Identity> addressesLike(Tx tx, Collection<Identity> identities) {
        List<String> keys = identities.stream()
                .filter(Emails::isAddress)
                .map(address -> address.key().toLowerCase(Locale.ROOT))
                .toList();
        return keys.isEmpty()
                ? List.of()
                : tx.list(
                        "SELECT identity_key FROM identity WHERE identity_key LIKE 'email:%' AND lower(identity_key) IN texts(?)",
                        row -> Identity.fromKey(row.text("identity_key")), keys);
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
        tx.update("DELETE FROM identity WHERE identity_key IN texts(?)", graph.identities());
        tx.update("DELETE FROM profile WHERE id = ?", graph.profileId());
    }

    private static Graph graph(Row row) throws SQLException {
        return row.json("graph", Graph.class);
    }
}
