package dev.usher.delivery;

import dev.usher.destination.AggregationKey;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The items of one request. */
public record Batch(@Nullable AggregationKey key, List<Item> items) {

    int profileCount() {
        return (int) items.stream().map(Item::subject).distinct().count();
    }

    List<Batch> halves() {
        int middle = items.size() / 2;
        return List.of(new Batch(key, items.subList(0, middle)), new Batch(key, items.subList(middle, items.size())));
    }

    Set<String> lookupKeys() {
        return items.stream().flatMap(Item::lookupKeys).collect(Collectors.toSet());
    }
}
