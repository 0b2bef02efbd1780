package dev.usher.activation;

import dev.usher.db.ProfileIndex;
import dev.usher.db.Row;
import dev.usher.db.Tx;
import dev.usher.delivery.Batch;
import dev.usher.xdm.Identity;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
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

    /** The rows of the targets, and those that the profiles answer for. */
    List<Told> ofEither(Tx tx, Set<Identity> targets, Set<Long> profileIds) {
        Set<Long> all = new HashSet<>(profileIds);
        all.addAll(profilesOf(tx, targets));
        return ofProfiles(tx, all).stream()
                .filter(row -> profileIds.contains(row.profileId()) || targets.contains(row.target()))
                .toList();
    }

    private Set<Long> profilesOf(Tx tx, Set<Identity> targets) {
        return INDEX.find(tx, targets.stream().map(this::indexed).toList());
    }

    private List<Told> ofProfiles(Tx tx, Collection<Long> profileIds) {
        return tx.list(
                "SELECT * FROM ledger WHERE activation_id = ? AND profile_id IN numbers(?)",
                Ledger::told,
                activationId,
                profileIds);
    }

    private String indexed(Identity target) {
        return activationId + " " + target.key();
    }

    private List<ProfileIndex.Key> keysOf(Collection<Told> rows) {
        return rows.stream()
                .map(row -> ProfileIndex.Key.of(indexed(row.target()), row.profileId()))
                .toList();
    }

    /** By activation id. Reads every ledger through. */
    static Map<String, List<Told>> ofPerson(Tx tx, long profileId, Collection<Identity> identities) {
        Map<String, List<Told>> rows = new HashMap<>();
        tx.each(
                "SELECT * FROM ledger WHERE profile_id = ? OR source_key IN texts(?)",
                row -> rows.computeIfAbsent(row.text("activation_id"), id -> new ArrayList<>())
                        .add(told(row)),
                profileId,
                identities);
        return rows;
    }

    static List<String> activationIds(Tx tx) {
        return tx.list("SELECT DISTINCT activation_id FROM ledger", row -> row.text("activation_id"));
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
            if (old == null || old.profileId() != row.profileId()) {
                placed.add(row);
                if (old != null) {
                    left.add(old);
                }
            } else if (!old.equals(row)) {
                changed.add(row);
            }
        }
        delete(tx, left);
        INDEX.add(tx, keysOf(placed));
        tx.batch(
                "INSERT INTO ledger (source_key, member_of, unsure_of, digest, led, activation_id, profile_id, target_key) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                placed,
                this::columns);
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
        Map<Identity, Told> rows =
                ofTargets(
                                tx,
                                batch.items().stream()
                                        .flatMap(item -> item.identities().stream())
                                        .toList())
                        .stream()
                        .collect(Collectors.toMap(Told::target, told -> told));
        Map<Identity, Told> stored = Map.copyOf(rows);
        batch.items()
                .forEach(item -> item.identities()
                        .forEach(identity ->
                                rows.computeIfPresent(identity, (key, told) -> told.doubting(item.audienceIds()))));
        save(tx, rows.values(), stored);
        return rows.values().stream().map(Told::profileId).collect(Collectors.toSet());
    }

    boolean mentions(Tx tx, String audienceId) {
        return tx.number(
                        "SELECT 1 FROM ledger WHERE activation_id = ? AND member_of || unsure_of LIKE ? LIMIT 1",
                        activationId,
                        "%" + audienceId + "%")
                == 1;
    }

    void forget(Tx tx, String audienceId) {
        tx.update("""
                UPDATE ledger SET member_of = replace(member_of, ?, ''), unsure_of = replace(unsure_of, ?, '')
                WHERE activation_id = ? AND member_of || unsure_of LIKE ?""", audienceId, audienceId, activationId, "%" + audienceId + "%");
    }

    /** Makes every member look changed, so that a backfill sends it again. */
    void forgetDigests(Tx tx) {
        tx.update("UPDATE ledger SET digest = '' WHERE activation_id = ?", activationId);
    }

    void delete(Tx tx, Collection<Told> rows) {
        INDEX.remove(tx, keysOf(rows));
        tx.batch(
                "DELETE FROM ledger WHERE activation_id = ? AND profile_id = ? AND target_key = ?",
                rows,
                row -> Tx.row(activationId, row.profileId(), row.target().key()));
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
