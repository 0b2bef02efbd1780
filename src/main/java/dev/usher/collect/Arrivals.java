package dev.usher.collect;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.usher.identity.Canon;
import dev.usher.xdm.Identity;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The latest events that were accepted and refused, in memory only. Each kind has its own ring, so that a flood of one
 * does not hide the other. Pings that were accepted are left out. Thread-safe.
 */
public final class Arrivals {
    private static final int KEPT = 200;
    private static final int EXCERPT_BYTES = 4096;

    private final Deque<Arrival> accepted = new ArrayDeque<>();
    private final Deque<Arrival> refused = new ArrayDeque<>();
    private long count;

    /**
     * @param sequence rises with each arrival
     * @param reason why it was refused, or what the sender should know all the same
     * @param body the start of a refused request
     */
    public record Arrival(
            long sequence,
            Instant at,
            String protocol,
            String datastreamId,
            boolean accepted,
            String eventType,
            List<Identity> identities,
            @Nullable String reason,
            @Nullable String body) {}

    /** Where and when a request came in. */
    record Source(Instant at, String protocol, String datastreamId) {}

    record Note(
            String eventType,
            List<Identity> identities,
            @Nullable String remark) {}

    synchronized void accept(Source source, Note note) {
        keep(
                accepted,
                new Arrival(
                        ++count,
                        source.at(),
                        source.protocol(),
                        source.datastreamId(),
                        true,
                        note.eventType(),
                        note.identities(),
                        note.remark(),
                        null));
    }

    synchronized void refuse(Source source, String reason, byte[] body) {
        String excerpt = new String(body, 0, Math.min(body.length, EXCERPT_BYTES), UTF_8);
        keep(
                refused,
                new Arrival(
                        ++count,
                        source.at(),
                        source.protocol(),
                        source.datastreamId(),
                        false,
                        "",
                        List.of(),
                        reason,
                        excerpt));
    }

    private static void keep(Deque<Arrival> ring, Arrival arrival) {
        ring.addFirst(arrival);
        if (ring.size() > KEPT) {
            ring.removeLast();
        }
    }

    /** Newest first. */
    public synchronized List<Arrival> latest() {
        return Stream.concat(accepted.stream(), refused.stream())
                .sorted(Comparator.comparingLong(Arrival::sequence).reversed())
                .toList();
    }

    /** Forgets every refusal as well, since there is no telling whom an unreadable request is about. */
    public synchronized void clear() {
        accepted.clear();
        refused.clear();
    }

    public synchronized void erase(Set<Identity> identities) {
        Set<String> keys = Canon.keys(identities);
        accepted.removeIf(arrival -> !Collections.disjoint(keys, Canon.keys(arrival.identities())));
        refused.clear();
    }
}
