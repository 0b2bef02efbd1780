package dev.usher.profile;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Row;
import dev.usher.db.Tx;
import dev.usher.identity.Graph;
import dev.usher.identity.Stitching;
import dev.usher.xdm.Event;
import dev.usher.xdm.Identity;
import dev.usher.xdm.ProfileRecord;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** The stored events. */
public final class Events {
    /** Bounds how many events are in memory at once, however many profiles are asked for. */
    private static final int EVENTS_PER_READ = 10_000;

    private Events() {}

    private record Stored(long sequence, Event event) {}

    record Arrival(Identity owner, Event event, Instant receivedAt, String json) {}

    /** Those that the graph's identities own, oldest first. It may be part of a profile's graph. */
    public static List<Event> of(Tx tx, Graph graph) {
        return tx.list(
                "SELECT * FROM event WHERE profile_id = ? AND owner IN texts(?) ORDER BY happened_at, sequence",
                Events::event,
                graph.profileId(),
                graph.identities());
    }

    /** @param types lower-case event types to read; empty for all */
    public static List<Event> of(Tx tx, long profileId, Optional<Set<String>> types) {
        return read(tx, List.of(profileId), types).getOrDefault(profileId, List.of());
    }

    /** The latest to arrive, of any profile, newest first. */
    public static List<Event> latest(Tx tx, int limit) {
        return tx.list(
                "SELECT * FROM event WHERE owner IS NOT NULL ORDER BY sequence DESC LIMIT ?", Events::event, limit);
    }

    /** The number of the latest event, which counts those that have since expired without reading any. */
    public static long countEver(Tx tx) {
        return tx.number("SELECT max(sequence) FROM event");
    }

    public static Optional<Instant> lastReceivedAt(Tx tx) {
        return tx.first(
                "SELECT received_at FROM event ORDER BY sequence DESC LIMIT 1", row -> row.instant("received_at"));
    }

    /**
     * Hands each profile its events, oldest first.
     *
     * @param types lower-case event types to read; empty for all
     */
    public static void forEach(
            Tx tx, List<Graph> graphs, Optional<Set<String>> types, BiConsumer<Graph, List<Event>> use) {
        List<Long> ids = graphs.stream().map(Graph::profileId).toList();
        Map<Long, Integer> counts = types.filter(Set::isEmpty).isPresent() ? Map.of() : counts(tx, ids);
        int from = 0;
        while (from < graphs.size()) {
            int to = from;
            for (int total = 0; to < graphs.size() && total < EVENTS_PER_READ; to++) {
                total += counts.getOrDefault(graphs.get(to).profileId(), 0);
            }
            List<Graph> some = graphs.subList(from, to);
            Map<Long, List<Event>> events = counts.isEmpty() ? Map.of() : read(tx, ids.subList(from, to), types);
            some.forEach(graph -> use.accept(graph, events.getOrDefault(graph.profileId(), List.of())));
            from = to;
        }
    }

    private static Map<Long, List<Event>> read(Tx tx, List<Long> profileIds, Optional<Set<String>> types) {
        Map<Long, List<Stored>> found = new HashMap<>();
        Row.Visitor collect = row -> found.computeIfAbsent(row.number("profile_id"), id -> new ArrayList<>())
                .add(stored(row));
        if (types.isPresent()) {
            tx.each(
                    "SELECT * FROM event WHERE profile_id IN numbers(?) AND lower_type IN texts(?)",
                    collect,
                    profileIds,
                    types.get());
        } else {
            tx.each("SELECT * FROM event WHERE profile_id IN numbers(?)", collect, profileIds);
        }
        Map<Long, List<Event>> events = new HashMap<>();
        found.forEach((id, stored) -> events.put(
                id,
                stored.stream()
                        .sorted(Comparator.comparing((Stored one) -> one.event().timestamp())
                                .thenComparingLong(Stored::sequence))
                        .map(Stored::event)
                        .toList()));
        return events;
    }

    private static Event event(Row row) throws SQLException {
        ObjectNode xdm = row.object("body");
        return new Event(row.text("id"), xdm.path("eventType").asText(), row.instant("happened_at"), xdm);
    }

    private static Stored stored(Row row) throws SQLException {
        return new Stored(row.number("sequence"), event(row));
    }

    static Map<Long, Integer> counts(Tx tx, List<Long> profileIds) {
        Map<Long, Integer> counts = new HashMap<>();
        if (!profileIds.isEmpty()) {
            tx.each(
                    "SELECT profile_id, count(*) AS events FROM event WHERE profile_id IN numbers(?) GROUP BY profile_id",
                    row -> counts.put(row.number("profile_id"), row.integer("events")),
                    profileIds);
        }
        return counts;
    }

    /** Those of the ids that have taken effect already. */
    public static Set<String> known(Tx tx, Collection<String> ids) {
        return new HashSet<>(tx.list("SELECT id FROM event WHERE id IN texts(?)", row -> row.text("id"), ids));
    }

    static void insert(Tx tx, List<Arrival> arrivals, ToLongFunction<Identity> profileOf) {
        tx.batch(
                "INSERT INTO event (id, owner, profile_id, lower_type, happened_at, received_at, body) VALUES (?, ?, ?, ?, ?, ?, ?)",
                arrivals,
                arrival -> Tx.row(
                        arrival.event().id(),
                        arrival.owner().key(),
                        profileOf.applyAsLong(arrival.owner()),
                        arrival.event().type().toLowerCase(Locale.ROOT),
                        arrival.event().timestamp(),
                        arrival.receivedAt(),
                        arrival.json()));
    }

    /** Has events follow their owners. */
    static void move(Tx tx, List<Stitching.Move> moves) {
        tx.batch(
                "UPDATE event SET profile_id = ? WHERE profile_id = ? AND owner = ?",
                moves,
                move -> Tx.row(move.to(), move.from(), move.identity().key()));
        Histories.forget(
                tx,
                moves.stream()
                        .flatMap(move -> Stream.of(move.from(), move.to()))
                        .toList());
    }

    /** By profile, what each event said under {@code consents}, dated no later than it came. */
    static Map<Long, List<Fragment>> consents(Tx tx, List<Long> profileIds) {
        Map<Long, List<Fragment>> said = new HashMap<>();
        tx.each(
                "SELECT * FROM event WHERE profile_id IN numbers(?) AND body LIKE ?",
                row -> {
                    ProfileRecord record = new ProfileRecord(
                            ProfileRecord.DEFAULT_DATASET,
                            Collections.min(List.of(row.instant("happened_at"), row.instant("received_at"))),
                            row.object("body").retain(Consent.FIELD));
                    said.computeIfAbsent(row.number("profile_id"), id -> new ArrayList<>())
                            .add(new Fragment(
                                    Identity.fromKey(row.text("owner")),
                                    record.datasetId(),
                                    Fragment.leavesOf(record)));
                },
                profileIds,
                "%\"" + Consent.FIELD + "\"%");
        return said;
    }

    /** The bodies stay as they were sent. */
    static void respell(Tx tx, long profileId, Identity old, Identity respelt) {
        tx.update("UPDATE event SET owner = ? WHERE profile_id = ? AND owner = ?", respelt.key(), profileId, old.key());
    }

    /** Returns them, oldest first. Their ids stay, so that a repeat is still known. */
    static List<Event> dropOldest(Tx tx, long profileId, int count) {
        List<Stored> oldest = tx.list(
                "SELECT * FROM event WHERE profile_id = ? ORDER BY happened_at, sequence LIMIT ?",
                Events::stored,
                profileId,
                count);
        tx.update(
                "UPDATE event SET owner = NULL, profile_id = NULL, body = NULL WHERE sequence IN numbers(?)",
                oldest.stream().map(Stored::sequence).toList());
        return oldest.stream().map(Stored::event).toList();
    }

    /** Deletes events by id, and returns their owners. */
    static List<Identity> retract(Tx tx, Collection<String> ids) {
        return ids.isEmpty()
                ? List.of()
                : deleteReturningOwners(tx, "DELETE FROM event WHERE id IN texts(?) RETURNING owner, profile_id", ids);
    }

    static boolean anyReceivedBefore(Tx tx, Instant cutoff) {
        return tx.first("SELECT received_at FROM event ORDER BY sequence LIMIT 1", row -> row.instant("received_at"))
                .filter(cutoff::isAfter)
                .isPresent();
    }

    /** Deletes some of the events received before the cutoff, and returns their owners. */
    static List<Identity> expire(Tx tx, Instant cutoff, int limit) {
        return deleteReturningOwners(tx, """
                DELETE FROM event
                WHERE sequence IN (SELECT sequence FROM event ORDER BY sequence LIMIT ?) AND received_at < ?
                RETURNING owner, profile_id""", limit, cutoff);
    }

    private static List<Identity> deleteReturningOwners(Tx tx, String sql, Object... arguments) {
        List<Identity> owners = new ArrayList<>();
        Set<Long> profileIds = new HashSet<>();
        tx.each(
                sql,
                row -> {
                    if (row.textOrNull("owner") != null) {
                        owners.add(Identity.fromKey(row.text("owner")));
                        profileIds.add(row.number("profile_id"));
                    }
                },
                arguments);
        Histories.forget(tx, profileIds);
        return owners;
    }

    static void erase(Tx tx, Graph graph) {
        tx.update("DELETE FROM event WHERE profile_id = ?", graph.profileId());
        Histories.forget(tx, List.of(graph.profileId()));
    }
}
