package dev.usher.profile;

import dev.usher.db.Tx;
import dev.usher.identity.Graph;
import dev.usher.identity.Graphs;
import dev.usher.json.Json;
import dev.usher.xdm.Event;
import dev.usher.xdm.Identity;
import dev.usher.xdm.ProfileRecord;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

/** The stored fragments and viewing totals. */
public final class Profiles {
    private Profiles() {}

    public static Profile load(Tx tx, Graph graph) {
        return load(tx, List.of(graph)).get(0);
    }

    /** In the order of the graphs. */
    public static List<Profile> load(Tx tx, List<Graph> graphs) {
        if (graphs.isEmpty()) {
            return List.of();
        }
        List<Identity> owners =
                graphs.stream().flatMap(graph -> graph.identities().stream()).toList();
        Map<Identity, List<Fragment>> fragments =
                fragments(tx, owners).stream().collect(Collectors.groupingBy(Fragment::owner));
        Map<Identity, Viewing> viewing = viewing(tx, owners);
        return graphs.stream()
                .map(graph -> new Profile(
                        graph,
                        graph.identities().stream()
                                .flatMap(owner -> fragments.getOrDefault(owner, List.of()).stream())
                                .toList(),
                        graph.identities().stream()
                                .map(viewing::get)
                                .filter(Objects::nonNull)
                                .reduce(Viewing.NONE, Viewing::plus)))
                .toList();
    }

    static List<Fragment> fragments(Tx tx, Collection<Identity> owners) {
        return tx.list(
                "SELECT * FROM fragment WHERE owner IN texts(?) ORDER BY dataset_id",
                row -> new Fragment(
                        Identity.fromKey(row.text("owner")),
                        row.text("dataset_id"),
                        Json.readList(row.text("leaves"), Fragment.Leaf.class)),
                owners);
    }

    private static Map<Identity, Viewing> viewing(Tx tx, Collection<Identity> owners) {
        Map<Identity, Viewing> totals = new HashMap<>();
        tx.each(
                "SELECT * FROM viewing WHERE owner IN texts(?)",
                row -> totals.put(Identity.fromKey(row.text("owner")), row.json("totals", Viewing.class)),
                owners);
        return totals;
    }

    static void applyRecords(Tx tx, List<Owned<ProfileRecord>> records) {
        if (records.isEmpty()) {
            return;
        }
        record Key(Identity owner, String datasetId) {}
        Map<Key, Fragment> stored = new HashMap<>();
        fragments(tx, records.stream().map(Owned::owner).toList())
                .forEach(fragment -> stored.put(new Key(fragment.owner(), fragment.datasetId()), fragment));
        Map<Key, Fragment> updated = new HashMap<>();
        for (Owned<ProfileRecord> record : records) {
            Key key = new Key(record.owner(), record.value().datasetId());
            Fragment old = updated.getOrDefault(
                    key, stored.getOrDefault(key, new Fragment(key.owner(), key.datasetId(), List.of())));
            updated.put(key, old.updatedBy(record.value()));
        }
        save(tx, updated.values());
    }

    static void save(Tx tx, Collection<Fragment> fragments) {
        tx.batch("""
                INSERT INTO fragment (owner, dataset_id, leaves) VALUES (?, ?, ?)
                ON CONFLICT (owner, dataset_id) DO UPDATE SET leaves = excluded.leaves""", fragments, fragment -> Tx.row(fragment.owner().key(), fragment.datasetId(), fragment.leaves()));
    }

    static void addViewing(Tx tx, List<Owned<Event>> closes) {
        if (closes.isEmpty()) {
            return;
        }
        Map<Identity, Viewing> totals =
                viewing(tx, closes.stream().map(Owned::owner).toList());
        closes.forEach(close -> totals.merge(close.owner(), Viewing.of(close.value()), Viewing::plus));
        save(tx, totals);
    }

    private static void save(Tx tx, Map<Identity, Viewing> totals) {
        tx.batch(
                "INSERT INTO viewing (owner, totals) VALUES (?, ?) ON CONFLICT (owner) DO UPDATE SET totals = excluded.totals",
                totals.entrySet(),
                total -> Tx.row(total.getKey().key(), Json.write(total.getValue())));
    }

    /** Gives all that some identities own to their new spellings, which may own something already. */
    static void respell(Tx tx, Map<Identity, Identity> spellings) {
        Set<Identity> all = new HashSet<>(spellings.keySet());
        all.addAll(spellings.values());
        Map<List<Object>, Fragment> joined = new HashMap<>();
        for (Fragment fragment : fragments(tx, all)) {
            Identity owner = spellings.getOrDefault(fragment.owner(), fragment.owner());
            joined.merge(
                    List.of(owner, fragment.datasetId()),
                    new Fragment(owner, fragment.datasetId(), fragment.leaves()),
                    Fragment::joinedWith);
        }
        Map<Identity, Viewing> totals = new HashMap<>();
        viewing(tx, all)
                .forEach(
                        (owner, viewing) -> totals.merge(spellings.getOrDefault(owner, owner), viewing, Viewing::plus));
        delete(tx, spellings.keySet());
        save(tx, joined.values());
        save(tx, totals);
    }

    private static void delete(Tx tx, Collection<Identity> owners) {
        tx.update("DELETE FROM fragment WHERE owner IN texts(?)", owners);
        tx.update("DELETE FROM viewing WHERE owner IN texts(?)", owners);
    }

    /** Removes the profile's identities and all they own. */
    public static void erase(Tx tx, Graph graph) {
        delete(tx, graph.identities());
        Events.erase(tx, graph);
        Graphs.erase(tx, graph);
    }
}
