package dev.usher.feed;

import dev.usher.access.Secrets;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.delivery.Deliveries;
import dev.usher.delivery.Item;
import dev.usher.delivery.Lanes;
import dev.usher.http.Problem;
import dev.usher.identity.Canon;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.outbound.Redactor;
import dev.usher.register.Register;
import dev.usher.xdm.Identity;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Every feed, held in memory, each with its lane. Thread-safe. */
public final class Feeds {
    private final Database database;
    private final Secrets secrets;
    private final Withholding withholding;
    private final Lanes lanes;
    private final Duration retention;
    private final Clock clock;
    private final Map<String, Feed> byDatastream = new ConcurrentHashMap<>();

    /**
     * A feed as it may be shown.
     *
     * @param activationId finds its deliveries
     * @param waiting events that are not in a delivery yet
     */
    public record View(
            String activationId,
            String url,
            List<String> headers,
            boolean signed,
            String status,
            @Nullable String reason,
            long waiting,
            long parked) {}

    public Feeds(Database database, Register register, Lanes lanes, Duration retention, Clock clock) {
        this.database = database;
        this.secrets = register.secrets();
        this.withholding = new Withholding(register);
        this.lanes = lanes;
        this.retention = retention;
        this.clock = clock;
        database.mirror(this::load, "feed");
    }

    private void load(Tx tx) {
        Set<String> gone = new HashSet<>(byDatastream.keySet());
        for (Feed feed : tx.list(
                "SELECT document FROM feed", row -> Json.read(secrets.open(row.text("document")), Feed.class))) {
            gone.remove(feed.datastreamId());
            if (!feed.equals(byDatastream.get(feed.datastreamId()))) {
                run(feed);
                lanes.reset(FeedQueue.laneId(feed.datastreamId()));
            }
        }
        byDatastream.keySet().removeAll(gone);
        gone.forEach(id -> lanes.remove(FeedQueue.laneId(id)));
    }

    private void run(Feed feed) {
        byDatastream.put(feed.datastreamId(), feed);
        lanes.add(new FeedQueue(database, this, withholding, feed.datastreamId()));
    }

    public boolean has(String datastreamId) {
        return byDatastream.containsKey(datastreamId);
    }

    /** Null unless the datastream has a feed that is paused. */
    public @Nullable String pausedBecause(String datastreamId) {
        return find(datastreamId).map(Feed::pausedBecause).orElse(null);
    }

    /** The datastream whose feed a delivery's lane is, if it is one. */
    public static Optional<String> datastreamOf(String laneId) {
        String prefix = FeedQueue.laneId("");
        return laneId.startsWith(prefix) ? Optional.of(laneId.substring(prefix.length())) : Optional.empty();
    }

    Optional<Feed> find(String datastreamId) {
        return Optional.ofNullable(byDatastream.get(datastreamId));
    }

    public View view(String datastreamId) {
        Feed feed = find(datastreamId)
                .orElseThrow(() -> new Problem(404, "The datastream \"" + datastreamId + "\" has no feed."));
        String lane = FeedQueue.laneId(datastreamId);
        return database.read(tx -> new View(
                lane,
                new Redactor(feed.secrets()).mask(feed.request()).url(),
                List.copyOf(feed.headers().keySet()),
                !feed.signingSecrets().isEmpty(),
                feed.pausedBecause() == null ? "active" : "paused",
                feed.pausedBecause(),
                tx.number("SELECT count(*) FROM feed_item WHERE datastream_id = ?", datastreamId),
                Deliveries.countParked(tx, lane)));
    }

    /** Creates or replaces the feed, and resumes it. What was waiting goes to the new address. */
    public void put(Tx tx, String datastreamId, Fields given) {
        save(tx, Feed.parse(datastreamId, find(datastreamId).map(Feed::edition).orElse(0L) + 1, given));
        lanes.retryNow(tx, FeedQueue.laneId(datastreamId));
    }

    void pause(Tx tx, String datastreamId, String reason) {
        find(datastreamId).ifPresent(feed -> save(tx, feed.paused(reason)));
    }

    private void save(Tx tx, Feed feed) {
        tx.update(
                "INSERT INTO feed (datastream_id, document) VALUES (?, ?) ON CONFLICT (datastream_id) DO UPDATE SET document = excluded.document",
                feed.datastreamId(),
                secrets.seal(Json.write(feed)));
        tx.afterCommit(() -> run(feed));
    }

    /** Drops the feed, if there is one, with all that it has yet to deliver. */
    public void remove(Tx tx, String datastreamId) {
        tx.update("DELETE FROM feed WHERE datastream_id = ?", datastreamId);
        tx.update("DELETE FROM feed_item WHERE datastream_id = ?", datastreamId);
        lanes.end(tx, FeedQueue.laneId(datastreamId));
        tx.afterCommit(() -> byDatastream.remove(datastreamId));
    }

    /** Queues those whose datastream has a feed. Call it once their choices are in the register. */
    public void add(Tx tx, List<Forwarded> events) {
        events.stream()
                .filter(event -> has(event.datastreamId()))
                .collect(Collectors.groupingBy(
                        Forwarded::datastreamId, Collectors.mapping(Forwarded::item, Collectors.toList())))
                .forEach((datastreamId, items) -> queue(tx, datastreamId, items));
    }

    void queue(Tx tx, String datastreamId, List<Item> items) {
        Instant now = clock.instant();
        tx.batch(
                "INSERT INTO feed_item (datastream_id, queued_at, identities, item) VALUES (?, ?, ?, ?)",
                withholding.allowed(tx, items),
                item -> Tx.row(datastreamId, now, item.identities(), Json.write(item)));
        tx.afterCommit(() -> lanes.wake(FeedQueue.laneId(datastreamId)));
    }

    /** Bounds a feed that stays paused. */
    public void expire(Tx tx, Instant now) {
        tx.update("DELETE FROM feed_item WHERE queued_at < ?", now.minus(retention));
    }

    /** Takes the person's events out of the queues, and out of deliveries that are still being tried. */
    public void erase(Tx tx, Set<Identity> identities) {
        for (String datastreamId : byDatastream.keySet()) {
            String lane = FeedQueue.laneId(datastreamId);
            Deliveries.openWith(tx, lane, identities)
                    .forEach(sequence -> lanes.supersede(
                            tx,
                            lane,
                            sequence,
                            "A privacy job erased a viewer in it, so the other events go without."));
        }
        Set<String> keys = Canon.keys(identities);
        List<Long> theirs = new ArrayList<>();
        tx.each("SELECT sequence, identities FROM feed_item", row -> {
            if (!Collections.disjoint(keys, Canon.keys(Json.readList(row.text("identities"), Identity.class)))) {
                theirs.add(row.number("sequence"));
            }
        });
        tx.update("DELETE FROM feed_item WHERE sequence IN numbers(?)", theirs);
    }
}
