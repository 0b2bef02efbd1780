package dev.usher.audience;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Row;
import dev.usher.db.Tx;
import dev.usher.json.Json;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The stored memberships. */
public final class Memberships {
    private Memberships() {}

    /** By profile, then by audience. */
    public static Map<Long, Map<String, Membership>> of(Tx tx, Collection<Long> profileIds) {
        Map<Long, Map<String, Membership>> found = new HashMap<>();
        for (Membership membership : tx.list(
                "SELECT * FROM membership WHERE profile_id IN numbers(?)", Memberships::membership, profileIds)) {
            found.computeIfAbsent(membership.profileId(), id -> new TreeMap<>())
                    .put(membership.audienceId(), membership);
        }
        return found;
    }

    /** By audience. */
    public static Map<String, Membership> of(Tx tx, long profileId) {
        return of(tx, List.of(profileId)).getOrDefault(profileId, Map.of());
    }

    /** A profile's {@code segmentMembership} in XDM. */
    public static ObjectNode xdm(Tx tx, long profileId) {
        ObjectNode xdm = Json.object();
        ObjectNode audiences = xdm.putObject("ups");
        of(tx, profileId).values().stream()
                .filter(membership -> membership.status() != Membership.Status.OUTSIDE)
                .forEach(membership -> audiences
                        .putObject(membership.audienceId())
                        .put("status", membership.isMember() ? "realized" : "exited")
                        .put("lastQualificationTime", membership.changedAt().toString()));
        return xdm;
    }

    /** A page of an audience's members, in the order of their profile ids. */
    public static List<Membership> members(Tx tx, String audienceId, long afterProfileId, int limit) {
        return tx.list(
                "SELECT * FROM membership WHERE audience_id = ? AND status = 'REALIZED' AND profile_id > ? ORDER BY profile_id LIMIT ?",
                Memberships::membership,
                audienceId,
                afterProfileId,
                limit);
    }

    /** The earliest time at which a membership is to be looked at again. */
    public static Optional<Instant> firstRecheck(Tx tx) {
        return tx.first(
                "SELECT recheck_at FROM membership WHERE recheck_at IS NOT NULL ORDER BY recheck_at LIMIT 1",
                row -> row.instant("recheck_at"));
    }

    static List<Membership> due(Tx tx, Instant now, int limit) {
        return tx.list(
                "SELECT * FROM membership WHERE recheck_at <= ? ORDER BY recheck_at LIMIT ?",
                Memberships::membership,
                now,
                limit);
    }

    static void save(Tx tx, List<Membership> memberships) {
        Map<Boolean, List<Membership>> worthKeeping = memberships.stream()
                .collect(Collectors.partitioningBy(
                        one -> one.status() != Membership.Status.OUTSIDE || one.recheckAt() != null));
        tx.batch(
                """
                INSERT INTO membership (profile_id, audience_id, status, changed_at, recheck_at) VALUES (?, ?, ?, ?, ?)
                ON CONFLICT (profile_id, audience_id) DO UPDATE
                SET status = excluded.status, changed_at = excluded.changed_at, recheck_at = excluded.recheck_at""",
                worthKeeping.getOrDefault(true, List.of()),
                one -> Tx.row(one.profileId(), one.audienceId(), one.status(), one.changedAt(), one.recheckAt()));
        tx.batch(
                "DELETE FROM membership WHERE profile_id = ? AND audience_id = ?",
                worthKeeping.getOrDefault(false, List.of()),
                one -> Tx.row(one.profileId(), one.audienceId()));
    }

    static void deleteAudience(Tx tx, String audienceId) {
        tx.update("DELETE FROM membership WHERE audience_id = ?", audienceId);
    }

    private static Membership membership(Row row) throws SQLException {
        return new Membership(
                row.number("profile_id"),
                row.text("audience_id"),
                row.choice("status", Membership.Status.class),
                row.instant("changed_at"),
                row.instantOrNull("recheck_at"));
    }
}
