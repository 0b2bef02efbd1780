package dev.usher.activation;

import dev.usher.db.Row;
import dev.usher.db.Tx;
import dev.usher.delivery.Batch;
import dev.usher.xdm.Identity;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The stored {@link Told} rows of one activation. */
record Ledger(String activationId) {

    List<Told> ofTargets(Tx tx, Collection<Identity> targets) {
        return tx.list(
                "SELECT * FROM told WHERE activation_id = ? AND target_key IN texts(?)",
                Ledger::told,
                activationId,
                targets);
    }

    List<Told> ofProfiles(Tx tx, Collection<Long> profileIds) {
        // The concatenation keeps SQLite from reading the whole activation by its primary key.
        return tx.list(
                "SELECT * FROM told WHERE profile_id IN numbers(?) AND activation_id || '' = ?",
                Ledger::told,
                profileIds,
                activationId);
    }

    /** By activation id. Reads every ledger through. */
    static Map<String, List<Told>> ofPerson(Tx tx, long profileId, Collection<Identity> identities) {
        Map<String, List<Told>> rows = new HashMap<>();
        tx.each(
                "SELECT * FROM told WHERE profile_id = ? OR source_key IN texts(?)",
                row -> rows.computeIfAbsent(row.text("activation_id"), id -> new ArrayList<>())
                        .add(told(row)),
                profileId,
                identities);
        return rows;
    }

    static List<String> activationIds(Tx tx) {
        return tx.list("SELECT DISTINCT activation_id FROM told", row -> row.text("activation_id"));
    }

    List<Long> profilesAfter(Tx tx, long profileId, int limit) {
        return tx.list(
                "SELECT DISTINCT profile_id FROM told WHERE profile_id > ? AND activation_id || '' = ? ORDER BY profile_id LIMIT ?",
                row -> row.number("profile_id"),
                profileId,
                activationId,
                limit);
    }

    void save(Tx tx, Collection<Told> rows) {
        tx.batch(
                """
                INSERT INTO told (activation_id, target_key, profile_id, source_key, member_of, unsure_of, digest, led)
                VALUES (?, ?, ?, ?, ?, ?, ?, ?)
                ON CONFLICT (activation_id, target_key) DO UPDATE
                SET profile_id = excluded.profile_id, source_key = excluded.source_key, member_of = excluded.member_of,
                    unsure_of = excluded.unsure_of, digest = excluded.digest, led = excluded.led""",
                rows,
                told -> Tx.row(
                        activationId,
                        told.target().key(),
                        told.profileId(),
                        told.source().key(),
                        String.join(" ", told.memberOf()),
                        String.join(" ", told.unsureOf()),
                        told.digest(),
                        told.led()));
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
        batch.items()
                .forEach(item -> item.identities()
                        .forEach(identity ->
                                rows.computeIfPresent(identity, (key, told) -> told.doubting(item.audienceIds()))));
        save(tx, rows.values());
        return rows.values().stream().map(Told::profileId).collect(Collectors.toSet());
    }

    boolean mentions(Tx tx, String audienceId) {
        return tx.number(
                        "SELECT 1 FROM told WHERE activation_id = ? AND member_of || unsure_of LIKE ? LIMIT 1",
                        activationId,
                        "%" + audienceId + "%")
                == 1;
    }

    void forget(Tx tx, String audienceId) {
        tx.update("""
                UPDATE told SET member_of = replace(member_of, ?, ''), unsure_of = replace(unsure_of, ?, '')
                WHERE activation_id = ? AND member_of || unsure_of LIKE ?""", audienceId, audienceId, activationId, "%" + audienceId + "%");
    }

    /** Makes every member look changed, so that a backfill sends it again. */
    void forgetDigests(Tx tx) {
        tx.update("UPDATE told SET digest = '' WHERE activation_id = ?", activationId);
    }

    void delete(Tx tx, Collection<Identity> targets) {
        tx.update("DELETE FROM told WHERE activation_id = ? AND target_key IN texts(?)", activationId, targets);
    }

    void deleteAll(Tx tx) {
        tx.update("DELETE FROM told WHERE activation_id = ?", activationId);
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
        return Stream.of(spaced.split(" ")).filter(id -> !id.isEmpty()).collect(Collectors.toCollection(TreeSet::new));
    }
}
