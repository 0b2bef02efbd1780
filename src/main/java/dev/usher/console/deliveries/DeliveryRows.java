package dev.usher.console.deliveries;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.usher.activation.Activations;
import dev.usher.console.Lookup;
import dev.usher.db.Tx;
import dev.usher.delivery.Contents;
import dev.usher.delivery.Delivery;
import dev.usher.delivery.Item;
import dev.usher.feed.Feeds;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Deliveries as rows of a table, each with a summary of what it carries. */
public final class DeliveryRows {
    private static final int IDENTITIES_SHOWN = 2;

    private final Contents contents;
    private final Activations activations;
    private final Lookup lookup;

    /** A batch may hold megabytes, too much to read on every poll. An erasure changes the delivery, and so the key. */
    private final Cache<Delivery, Summary> summaries = Caffeine.newBuilder()
            .maximumSize(500)
            .expireAfterWrite(Duration.ofSeconds(30))
            .build();

    /** @param activation its name */
    public record Line(Delivery delivery, String activation, Summary summary) {}

    /** @param identities of the first profile */
    public record Summary(List<Lookup.Shown> identities, long realized, long exited) {}

    public DeliveryRows(Contents contents, Activations activations, Lookup lookup) {
        this.contents = contents;
        this.activations = activations;
        this.lookup = lookup;
    }

    public List<Line> of(Tx tx, List<Delivery> deliveries) {
        return deliveries.stream()
                .map(delivery -> new Line(
                        delivery,
                        activationName(delivery),
                        summaries.get(
                                delivery,
                                key -> summarise(
                                        contents.batch(tx, delivery.sequence()).items()))))
                .toList();
    }

    String activationName(Delivery delivery) {
        return activations
                .find(delivery.activationId())
                .map(activation -> activation.settings().name())
                .or(() -> Feeds.datastreamOf(delivery.activationId()).map(id -> "Analytics feed (" + id + ")"))
                .orElse("A deleted activation");
    }

    private Summary summarise(List<Item> items) {
        Map<String, Long> statuses = items.stream()
                .flatMap(item -> item.content().at("/segmentMembership/ups").valueStream())
                .collect(Collectors.groupingBy(
                        audience -> audience.path("status").asText(), Collectors.counting()));
        return new Summary(
                items.stream()
                        .limit(1)
                        .flatMap(item -> lookup.shown(item.identities()).stream())
                        .limit(IDENTITIES_SHOWN)
                        .toList(),
                statuses.getOrDefault("realized", 0L),
                statuses.getOrDefault("exited", 0L));
    }
}
