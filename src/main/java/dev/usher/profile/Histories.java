package dev.usher.profile;

import dev.usher.db.Tx;
import dev.usher.identity.Graph;
import dev.usher.identity.Stitching;
import dev.usher.xdm.Event;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;

/** Keeps count of profiles' events, and holds each profile to the cap. */
public final class Histories {
    /** From this many events on, keeping a count is cheaper than counting. */
    private static final int LONG = 32;

    private Histories() {}

    /**
     * What one batch did to a profile's events.
     *
     * @param added oldest first
     * @param dropped the oldest ones, which the cap pushed out
     * @param stampBefore 0 unless the history was long, and {@code added} and {@code dropped} are all that changed
     * @param stamp 0 unless the history is long
     */
    public record Change(List<Event> added, List<Event> dropped, int held, long stampBefore, long stamp) {
        /** Whether {@code added} is every event that the profile has. */
        public boolean isWhole() {
            return dropped.isEmpty() && held == added.size();
        }
    }

    private record Kept(int events, long stamp) {}

    /** For those of the profiles that have a long history, a number that is another whenever their events are. */
    public static Map<Long, Long> stamps(Tx tx, Collection<Long> profileIds) {
        Map<Long, Long> stamps = new HashMap<>();
        kept(tx, profileIds).forEach((id, kept) -> stamps.put(id, kept.stamp()));
        return stamps;
    }

    private static Map<Long, Kept> kept(Tx tx, Collection<Long> profileIds) {
        Map<Long, Kept> kept = new HashMap<>();
        if (!profileIds.isEmpty()) {
            tx.each(
                    "SELECT * FROM long_history WHERE profile_id IN numbers(?)",
                    row -> kept.put(row.number("profile_id"), new Kept(row.integer("events"), row.number("stamp"))),
                    profileIds);
        }
        return kept;
    }

    /** Call it when events leave or join these profiles other than through {@link #add}. */
    static void forget(Tx tx, Collection<Long> profileIds) {
        if (!profileIds.isEmpty()) {
            tx.update("DELETE FROM long_history WHERE profile_id IN numbers(?)", profileIds);
        }
    }

    /** Stores the events, and returns the change of each profile, by its id. */
    static Map<Long, Change> add(Tx tx, Stitching.Outcome stitched, List<Events.Arrival> arrivals, int cap) {
        Events.move(tx, stitched.moves());
        List<Long> known = stitched.graphs().stream()
                .map(Graph::profileId)
                .filter(id -> !stitched.fresh().contains(id))
                .toList();
        Map<Long, Kept> kept = kept(tx, known);
        Map<Long, Integer> counted = Events.counts(
                tx, known.stream().filter(id -> !kept.containsKey(id)).toList());
        Events.insert(tx, arrivals, stitched::profileOf);

        Map<Long, List<Event>> added = new HashMap<>();
        arrivals.forEach(arrival -> added.computeIfAbsent(stitched.profileOf(arrival.owner()), id -> new ArrayList<>(1))
                .add(arrival.event()));
        Map<Long, Change> changes = new HashMap<>();
        List<Map.Entry<Long, Change>> restamped = new ArrayList<>();
        for (Graph graph : stitched.graphs()) {
            long id = graph.profileId();
            List<Event> events = added.getOrDefault(id, new ArrayList<>());
            events.sort(Comparator.comparing(Event::timestamp));
            Kept before = kept.getOrDefault(id, new Kept(counted.getOrDefault(id, 0), 0));
            int held = before.events() + events.size();
            List<Event> dropped = held > cap ? Events.dropOldest(tx, id, held - cap) : List.of();
            held -= dropped.size();
            boolean restamp = before.stamp() == 0 ? held >= LONG : !events.isEmpty() || !dropped.isEmpty();
            long stamp = restamp ? ThreadLocalRandom.current().nextLong() | 1 : before.stamp();
            Change change = new Change(events, dropped, held, before.stamp(), stamp);
            changes.put(id, change);
            if (restamp) {
                restamped.add(Map.entry(id, change));
            }
        }
        tx.batch(
                """
                INSERT INTO long_history (profile_id, events, stamp) VALUES (?, ?, ?)
                ON CONFLICT (profile_id) DO UPDATE SET events = excluded.events, stamp = excluded.stamp""",
                restamped,
                one -> Tx.row(
                        one.getKey(), one.getValue().held(), one.getValue().stamp()));
        return changes;
    }
}
