package dev.usher.feed;

import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.delivery.Batch;
import dev.usher.delivery.Delivery;
import dev.usher.delivery.Item;
import dev.usher.delivery.Source;
import dev.usher.delivery.Target;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** One feed's events on their way into deliveries. An event is a fact, so only a refusal overtakes one. */
record FeedQueue(Database database, Feeds feeds, Withholding withholding, String datastreamId) implements Source {
    private static final int EVENTS_PER_REQUEST = 100;

    static String laneId(String datastreamId) {
        return "feed:" + datastreamId;
    }

    @Override
    public String id() {
        return laneId(datastreamId);
    }

    @Override
    public Optional<Target> target() {
        return feeds.find(datastreamId)
                .filter(feed -> feed.pausedBecause() == null)
                .map(feed -> feed);
    }

    @Override
    public Optional<Plan> plan(Set<Long> inFlight, Instant now) {
        Map<Long, Item> waiting = new LinkedHashMap<>();
        List<Item> allowed = database.read(tx -> {
            tx.each(
                    "SELECT sequence, item FROM feed_item WHERE datastream_id = ? ORDER BY sequence LIMIT ?",
                    row -> waiting.put(row.number("sequence"), row.json("item", Item.class)),
                    datastreamId,
                    EVENTS_PER_REQUEST);
            return withholding.allowed(tx, List.copyOf(waiting.values()));
        });
        return waiting.isEmpty()
                ? Optional.empty()
                : Optional.of(new Plan(
                        allowed.isEmpty() ? List.of() : List.of(new Batch(null, allowed)),
                        Set.of(),
                        tx -> take(tx, waiting.keySet())));
    }

    /** Takes none if an erasure has removed one since they were read. */
    private static boolean take(Tx tx, Set<Long> sequences) {
        return tx.number("SELECT count(*) FROM feed_item WHERE sequence IN numbers(?)", sequences) == sequences.size()
                && tx.update("DELETE FROM feed_item WHERE sequence IN numbers(?)", sequences) > 0;
    }

    @Override
    public boolean isOvertaken(Batch batch, Instant now) {
        return !database.read(tx -> withholding.allowed(tx, batch.items())).equals(batch.items());
    }

    @Override
    public void settled(Tx tx, Delivery delivery) {}

    @Override
    public void abandoned(Tx tx, Batch batch) {}

    @Override
    public void requeue(Tx tx, Batch batch) {
        feeds.queue(tx, datastreamId, batch.items());
    }

    @Override
    public void replay(Tx tx, Batch batch) {
        requeue(tx, batch);
    }

    @Override
    public void pause(Tx tx, String reason, boolean needsReconnect) {
        feeds.pause(tx, datastreamId, reason);
    }
}
