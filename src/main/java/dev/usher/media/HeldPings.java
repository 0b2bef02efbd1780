package dev.usher.media;

import static java.util.Objects.requireNonNullElse;

import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.json.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Under load, pings that can report nothing are stored a batch to a row, and folded into a playback's state several at a
 * time: with its next other event, or once they have waited long enough. Memory holds a copy, which changes only on
 * commit. Only the pipeline's thread uses it.
 */
public final class HeldPings {
    static final Duration LONGEST = Duration.ofSeconds(20);
    /** A smaller batch shows that the pipeline has time to spare. */
    static final int BUSY_BATCH = 100;

    private static final int BYTES_EACH = 128;
    private static final long MAX_HELD = Math.min(500_000, Runtime.getRuntime().maxMemory() / 8 / BYTES_EACH);

    private final boolean takesMore;
    /** In the order of each playback's oldest ping. */
    private final Map<String, List<Ping>> byPlayback = new LinkedHashMap<>();

    private int count;

    /**
     * @param row the sequence of the row that stores it
     * @param reloaded whether it was read at start, and so may have been folded in already
     */
    record Ping(PlayerEvent event, long receivedAt, long row, boolean reloaded) {}

    /** On a shared database any node may get a playback's next event, so it only finishes what was stored before a move. */
    public HeldPings(Database database) {
        takesMore = !database.isShared();
        database.read(tx -> {
            tx.each(
                    "SELECT * FROM held_pings ORDER BY sequence",
                    row -> load(row.number("sequence"), row.text("pings")));
            return true;
        });
    }

    private void load(long row, String pings) {
        pings.lines()
                .map(line -> line.split(" ", 3))
                .forEach(parts -> add(
                        parts[0],
                        new Ping(
                                Json.read(parts[2], PlayerMessage.class)
                                        .events()
                                        .get(0),
                                Long.parseLong(parts[1]),
                                row,
                                true)));
    }

    private void add(String id, Ping ping) {
        byPlayback.computeIfAbsent(id, key -> new ArrayList<>()).add(ping);
        count++;
    }

    boolean takes(String id, int batchSize) {
        return takesMore && (batchSize >= BUSY_BATCH || byPlayback.containsKey(id));
    }

    /** Oldest first.  */
    List<Ping> of(String id) {
        return byPlayback.getOrDefault(id, List.of());
    }

    /** The playbacks whose pings should wait no longer. */
    List<String> overdue(Instant now, int limit) {
        List<String> ids = new ArrayList<>();
        long excess = count - MAX_HELD;
        for (Map.Entry<String, List<Ping>> held : byPlayback.entrySet()) {
            if (ids.size() == limit
                    || (excess <= 0 && held.getValue().get(0).receivedAt() + LONGEST.toMillis() > now.toEpochMilli())) {
                break;
            }
            ids.add(held.getKey());
            excess -= held.getValue().size();
        }
        return ids;
    }

    /** @param folded the playbacks whose held pings this transaction has used */
    void save(Tx tx, Set<String> folded, List<Arrived> more) {
        byPlayback.entrySet().stream()
                .filter(held -> !folded.contains(held.getKey()))
                .findFirst()
                .map(oldest -> oldest.getValue().get(0).row())
                .or(() -> byPlayback.isEmpty() ? Optional.empty() : Optional.of(Long.MAX_VALUE))
                .ifPresent(firstNeeded -> tx.update("DELETE FROM held_pings WHERE sequence < ?", firstNeeded));
        StringBuilder pings = new StringBuilder();
        more.forEach(ping -> pings.append(ping.id())
                .append(' ')
                .append(ping.receivedAt())
                .append(' ')
                .append(ping.json())
                .append('\n'));
        long row = more.isEmpty()
                ? 0
                : tx.number("INSERT INTO held_pings (pings) VALUES (?) RETURNING sequence", pings.toString());
        tx.afterCommit(() -> {
            folded.forEach(id -> count -=
                    requireNonNullElse(byPlayback.remove(id), List.<Ping>of()).size());
            more.forEach(
                    ping -> add(ping.id(), new Ping(ping.message().events().get(0), ping.receivedAt(), row, false)));
        });
    }
}
