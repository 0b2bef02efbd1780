package dev.usher.activation;

import dev.usher.db.ProfileIndex;
import dev.usher.db.Row;
import dev.usher.db.Tx;
import dev.usher.delivery.Batch;
import dev.usher.delivery.Item;
import dev.usher.identity.Canon;
import dev.usher.xdm.Identity;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The stored {@link Told} rows of one activation. */
record Ledger(String activationId) {

    private static final ProfileIndex INDEX = new ProfileIndex("ledger_index");
    private static final int DELETED_AT_ONCE = 10_000;

    List<Told> ofTargets(Tx tx, Collection<Identity> targets) {
        Set<Identity> wanted = new HashSet<>(targets);
        return ofProfiles(tx, profilesOf(tx, wanted)).stream()
                .filter(row -> wanted.contains(row.target()))
                .toList();
    }

    /** The rows of the targets in any spelling, and those that the profiles answer for. */
    List<Told> ofEither(Tx tx, Set<Identity> targets, Set<Long> profileIds, Canon canon) {
        Set<Long> all = new HashSet<>(profileIds);
        all.addAll(profilesOf(tx, targets));
        return ofProfiles(tx, all).stream()
                .filter(row -> profileIds.contains(row.profileId()) || targets.contains(canon.of(row.target())))
                .toList();
    }

    /** The rows that the profile answers for, and those that are of one of the identities or were mapped from one. */
    List<Told> ofPerson(Tx tx, long profileId, Collection<Identity> identities) {
        Set<String> keys = Canon.keys(identities);
        Set<Long> all = new HashSet<>(profilesOf(tx, identities));
        all.add(profileId);
        return ofProfiles(tx, all).stream()
                .filter(row -> row.profileId() == profileId
                        || !Collections.disjoint(keys, Canon.keys(List.of(row.target(), row.source()))))
                .toList();
    }

    private Set<Long> profilesOf(Tx tx, Collection<Identity> identities) {
        return INDEX.find(tx, Canon.keys(identities).stream().map(this::indexed).toList());
    }

    private List<Told> ofProfiles(Tx tx, Collection<Long> profileIds) {
        return tx.list(
                "SELECT * FROM ledger WHERE activation_id = ? AND profile_id IN numbers(?)",
                Ledger::told,
                activationId,
                profileIds);
    }

    private String indexed(String key) {
        return activationId + " " + key;
    }

    /** A row is found by its target and by its source, which mostly have the same key. */
    private Set<ProfileIndex.Key> keysOf(Collection<Told> rows) {
        Set<ProfileIndex.Key> keys = new HashSet<>();
        for (Told row : rows) {
            Canon.keys(List.of(row.target(), row.source()))
                    .forEach(key -> keys.add(ProfileIndex.Key.of(indexed(key), row.profileId())));
        }
        return keys;
    }

    /** Of deleted activations too. One probe for each, where DISTINCT would read every row. */
    static List<String> activationIds(Tx tx) {
        List<String> ids = new ArrayList<>();
        for (Optional<String> next = idAfter(tx, ""); next.isPresent(); next = idAfter(tx, next.get())) {
            ids.add(next.get());
        }
        return ids;
    }

    private static Optional<String> idAfter(Tx tx, String id) {
        return tx.first(
                "SELECT activation_id FROM ledger WHERE activation_id > ? ORDER BY activation_id LIMIT 1",
                row -> row.text("activation_id"),
                id);
    }

    /** Gives the sources of the profiles' rows their canonical form, and indexes the rows by their keys. Targets stay as they were told. */
    void respell(Tx tx, long afterProfileId, long lastProfileId, Canon canon) {
        List<Told> old = tx.list(
                "SELECT * FROM ledger WHERE activation_id = ? AND profile_id > ? AND profile_id <= ?",
                Ledger::told,
                activationId,
                afterProfileId,
                lastProfileId);
        List<Told> rows = old.stream()
                .map(row -> row.heldBy(row.profileId(), canon.of(row.source())))
                .toList();
        Set<ProfileIndex.Key> keys = keysOf(rows);
        Set<ProfileIndex.Key> spelt = old.stream()
                .map(row -> ProfileIndex.Key.of(indexed(row.target().key()), row.profileId()))
                .collect(Collectors.toSet());
        INDEX.remove(
                tx,
                Stream.concat(spelt.stream(), keysOf(old).stream())
                        .filter(key -> !keys.contains(key))
                        .toList());
        INDEX.add(tx, keys.stream().filter(key -> !spelt.contains(key)).toList());
        Set<Told> same = new HashSet<>(old);
        update(tx, rows.stream().filter(row -> !same.contains(row)).toList());
    }

    /** How many profiles the destination may have in any of the places. Reads the ledger through. */
    long countPeople(Tx tx, Collection<String> placeIds) {
        Set<Long> people = new HashSet<>();
        tx.each(
                "SELECT profile_id, member_of || ' ' || unsure_of AS places FROM ledger WHERE activation_id = ? AND member_of || unsure_of <> ''",
                row -> {
                    if (!Collections.disjoint(ids(row.text("places")), placeIds)) {
                        people.add(row.number("profile_id"));
                    }
                },
                activationId);
        return people.size();
    }

    List<Long> profilesAfter(Tx tx, long profileId, int limit) {
        return tx.list(
                "SELECT DISTINCT profile_id FROM ledger WHERE profile_id > ? AND activation_id = ? ORDER BY profile_id LIMIT ?",
                row -> row.number("profile_id"),
                profileId,
                activationId,
                limit);
    }

    /** @param stored the present row of each of their targets that has one */
    void save(Tx tx, Collection<Told> rows, Map<Identity, Told> stored) {
        List<Told> left = new ArrayList<>();
        List<Told> placed = new ArrayList<>();
        List<Told> changed = new ArrayList<>();
        for (Told row : rows) {
            Told old = stored.get(row.target());
            if (old == null
                    || old.profileId() != row.profileId()
                    || !old.source().equals(row.source())) {
                placed.add(row);
                if (old != null) {
                    left.add(old);
                }
            } else if (!old.equals(row)) {
                changed.add(row);
            }
        }
        delete(tx, left);
        INDEX.add(tx, List.copyOf(keysOf(placed)));
        tx.batch(
                "INSERT INTO ledger (source_key, member_of, unsure_of, digest, led, activation_id, profile_id, target_key) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                placed,
                this::columns);
        update(tx, changed);
    }

    private void update(Tx tx, List<Told> changed) {
        tx.batch(
                "UPDATE ledger SET source_key = ?, member_of = ?, unsure_of = ?, digest = ?, led = ? WHERE activation_id = ? AND profile_id = ? AND target_key = ?",
                changed,
                this::columns);
    }

    private List<@Nullable Object> columns(Told told) {
        return Tx.row(
                told.source().key(),
                String.join(" ", told.memberOf()),
                String.join(" ", told.unsureOf()),
                told.digest(),
                told.led(),
                activationId,
                told.profileId(),
                told.target().key());
    }

    /** Notes that the batch may or may not have arrived, and returns the profiles that answer for its identities. */
    Set<Long> doubt(Tx tx, Batch batch) {
        return change(tx, batch, Told::doubting);
    }

    /** Changes the row of each identity in the batch, given the places of its item. Returns the profiles that answer for them. */
    Set<Long> change(Tx tx, Batch batch, BiFunction<Told, List<String>, Told> change) {
        Map<Identity, Told> rows = ofBatch(tx, batch).stream().collect(Collectors.toMap(Told::target, told -> told));
        Map<Identity, Told> stored = Map.copyOf(rows);
        for (Item item : batch.items()) {
            List<String> places = item.audienceIds().stream().map(batch::place).toList();
            item.identities()
                    .forEach(identity -> rows.computeIfPresent(identity, (key, told) -> change.apply(told, places)));
        }
        save(tx, rows.values(), stored);
        return rows.values().stream().map(Told::profileId).collect(Collectors.toSet());
    }

    List<Told> ofBatch(Tx tx, Batch batch) {
        return ofTargets(
                tx,
                batch.items().stream()
                        .flatMap(item -> item.identities().stream())
                        .toList());
    }

    boolean mentions(Tx tx, String placeId) {
        return tx.number(
                        "SELECT 1 FROM ledger WHERE activation_id = ? AND member_of || unsure_of LIKE ? LIMIT 1",
                        activationId,
                        "%" + placeId + "%")
                == 1;
    }

    void forget(Tx tx, String placeId) {
        tx.update("""
                UPDATE ledger SET member_of = replace(member_of, ?, ''), unsure_of = replace(unsure_of, ?, '')
                WHERE activation_id = ? AND member_of || unsure_of LIKE ?""", placeId, placeId, activationId, "%" + placeId + "%");
    }

    /** Makes every member look changed, so that a backfill sends it again. */
    void forgetDigests(Tx tx) {
        tx.update("UPDATE ledger SET digest = '' WHERE activation_id = ?", activationId);
    }

    void delete(Tx tx, Collection<Told> rows) {
        if (rows.isEmpty()) {
            return;
        }

        tx.batch(
                "DELETE FROM ledger WHERE activation_id = ? AND profile_id = ? AND target_key = ?",
                rows,
                row -> Tx.row(activationId, row.profileId(), row.target().key()));
        Set<ProfileIndex.Key> unused = keysOf(rows);
        unused.removeAll(
                keysOf(ofProfiles(tx, rows.stream().map(Told::profileId).collect(Collectors.toSet()))));
        INDEX.remove(tx, List.copyOf(unused));
    }

    void deleteAll(Tx tx) {
        for (List<Long> some = profilesAfter(tx, 0, DELETED_AT_ONCE);
                !some.isEmpty();
                some = profilesAfter(tx, some.get(some.size() - 1), DELETED_AT_ONCE)) {
            delete(tx, ofProfiles(tx, some));
        }
    }

    private static Told told(Row row) throws SQLException {
        return new Told(
                Identity.fromKey(row.text("target_key")),
                row.number("profile_id"),
                Identity.fromKey(row.text("source_key")),
                ids(row.text("member_of")),
                ids(row.text("unsure_of")),
                row.text("digest"),
                row.flag("led"));
    }

    private static Set<String> ids(String spaced) {
        Set<String> ids = new TreeSet<>(Arrays.asList(spaced.split(" ")));
        ids.remove("");
        return ids;
    }
}
