package dev.usher.profile;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Row;
import dev.usher.db.Tx;
import dev.usher.identity.Graph;
import dev.usher.xdm.Event;
import dev.usher.xdm.Identity;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;

/** The stored events. */
public final class Events {
    /** Bounds how many events are in memory at once, however many profiles are asked for. */
    private static final int EVENTS_PER_READ = 10_000;

    private Events() {}

    private record Stored(long sequence, Event event) {}

    record Arrival(Identity owner, Event event, Instant receivedAt) {}

    /** Oldest first. */
    public static List<Event> of(Tx tx, Graph graph) {
        return read(tx, List.of(graph), Optional.empty()).getOrDefault(graph.profileId(), List.of());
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
        Map<Long, Integer> counts = types.filter(Set::isEmpty).isPresent() ? Map.of() : counts(tx, graphs);
        int from = 0;
        while (from < graphs.size()) {
            int to = from;
            for (int total = 0; to < graphs.size() && total < EVENTS_PER_READ; to++) {
                total += counts.getOrDefault(graphs.get(to).profileId(), 0);
            }
            List<Graph> some = graphs.subList(from, to);
            Map<Long, List<Event>> events = counts.isEmpty() ? Map.of() : read(tx, some, types);
            some.forEach(graph -> use.accept(graph, events.getOrDefault(graph.profileId(), List.of())));
            from = to;
        }
    }

    private static Map<Long, List<Event>> read(Tx tx, List<Graph> graphs, Optional<Set<String>> types) {
        Map<String, Long> profileIds = profileIds(graphs);
        Map<Long, List<Stored>> found = new HashMap<>();
        Row.Visitor collect =
                row -> found.computeIfAbsent(requireNonNull(profileIds.get(row.text("owner"))), id -> new ArrayList<>())
                        .add(new Stored(row.number("sequence"), event(row)));
        if (types.isPresent()) {
            // The concatenation keeps the planner from probing the index once for every owner and type.
            tx.each(
                    "SELECT * FROM event WHERE owner IN texts(?) AND lower_type || '' IN texts(?)",
                    collect,
                    profileIds.keySet(),
                    types.get());
        } else {
            tx.each("SELECT * FROM event WHERE owner IN texts(?)", collect, profileIds.keySet());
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

    private static Map<Long, Integer> counts(Tx tx, List<Graph> graphs) {
        Map<String, Long> profileIds = profileIds(graphs);
        Map<Long, Integer> counts = new HashMap<>();
        tx.each(
                "SELECT owner, count(*) AS events FROM event WHERE owner IN texts(?) GROUP BY owner",
                row -> counts.merge(
                        requireNonNull(profileIds.get(row.text("owner"))), row.integer("events"), Integer::sum),
                profileIds.keySet());
        return counts;
    }

    private static Map<String, Long> profileIds(List<Graph> graphs) {
        Map<String, Long> profileIds = new HashMap<>();
        graphs.forEach(
                graph -> graph.identities().forEach(identity -> profileIds.put(identity.key(), graph.profileId())));
        return profileIds;
    }

    /** Those of the ids that have taken effect already. */
    public static Set<String> known(Tx tx, Collection<String> ids) {
        return new HashSet<>(tx.list("SELECT id FROM event WHERE id IN texts(?)", row -> row.text("id"), ids));
    }

    static void insert(Tx tx, List<Arrival> arrivals) {
        tx.batch(
                "INSERT INTO event (id, owner, lower_type, happened_at, received_at, body) VALUES (?, ?, ?, ?, ?, ?)",
                arrivals,
                arrival -> Tx.row(
                        arrival.event().id(),
                        arrival.owner().key(),
                        arrival.event().type().toLowerCase(Locale.ROOT),
                        arrival.event().timestamp(),
                        arrival.receivedAt(),
                        arrival.event().xdm()));
    }

    /** Drops the oldest events of profiles that hold more than {@code cap}, and returns the types each one lost. */
    static Map<Long, Set<String>> trim(Tx tx, List<Graph> graphs, int cap) {
        Map<Long, Integer> counts = counts(tx, graphs);
        Map<Long, Set<String>> lost = new HashMap<>();
        for (Graph graph : graphs) {
            int excess = counts.getOrDefault(graph.profileId(), 0) - cap;
            if (excess > 0) {
                lost.put(
                        graph.profileId(),
                        new HashSet<>(tx.list("""
                        UPDATE event SET owner = NULL, body = NULL
                        WHERE sequence IN (SELECT sequence FROM event WHERE owner IN texts(?) ORDER BY happened_at, sequence LIMIT ?)
                        RETURNING lower_type""", row -> row.text("lower_type"), graph.identities(), excess)));
            }
        }
        return lost;
    }

    /** Deletes events by id, and returns their owners. */
    static List<Identity> retract(Tx tx, Collection<String> ids) {
        return ids.isEmpty()
                ? List.of()
                : deleteReturningOwners(tx, "DELETE FROM event WHERE id IN texts(?) RETURNING owner", ids);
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
                RETURNING owner""", limit, cutoff);
    }

    private static List<Identity> deleteReturningOwners(Tx tx, String sql, Object... arguments) {
        return tx.list(sql, row -> Optional.ofNullable(row.textOrNull("owner")), arguments).stream()
                .flatMap(Optional::stream)
                .map(Identity::fromKey)
                .toList();
    }

    static void erase(Tx tx, Graph graph) {
        tx.update("DELETE FROM event WHERE owner IN texts(?)", graph.identities());
    }
}
