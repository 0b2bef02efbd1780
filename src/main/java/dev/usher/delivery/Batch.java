package dev.usher.delivery;

import dev.usher.destination.AggregationKey;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The items of one request.
 *
 * @param causedAt when the oldest event behind it arrived; null if it comes of a backfill or a replay
 */
public record Batch(
        @Nullable AggregationKey key,
        List<Item> items,
        @Nullable Instant causedAt) {

    public Batch(@Nullable AggregationKey key, List<Item> items) {
        this(key, items, null);
    }

    int profileCount() {
        return (int) items.stream().map(Item::subject).distinct().count();
    }

    List<Batch> halves() {
        int middle = items.size() / 2;
        return List.of(
                new Batch(key, items.subList(0, middle), causedAt),
                new Batch(key, items.subList(middle, items.size()), causedAt));
    }
}
