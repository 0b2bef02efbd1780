package dev.usher.testing;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/**
 * A player on the Media Collection API. Times are seconds since its start, which lies ten minutes back unless
 * {@link #startingAt} says otherwise.
 */
public final class Player {
    private final TestUsher usher;
    private final ObjectNode params = Site.json("""
            {'media.id': 'tide-101', 'media.name': 'Low Tide', 'media.length': 100, 'media.contentType': 'VOD',
             'media.playerName': 'test', 'media.channel': 'drama'}""");
    private Instant start;
    private String path;

    public Player(TestUsher usher, String ecid) {
        this.usher = usher;
        start = usher.clock.instant().minusSeconds(600);
        params.put("visitor.marketingCloudUserId", ecid);
    }

    /** @param more the start's params, as JSON written with single quotes */
    public Player with(String more) {
        params.setAll(Site.json(more));
        return this;
    }

    public Player startingAt(Instant onItsClock) {
        start = onItsClock;
        return this;
    }

    public ObjectNode body(String type, double second, double playhead) {
        ObjectNode body = Json.object().put("eventType", type);
        body.putObject("playerTime")
                .put("playhead", playhead)
                .put("ts", start.toEpochMilli() + Math.round(second * 1000));
        return type.equals("sessionStart") ? body.set("params", params.deepCopy()) : body;
    }

    public Player start() {
        return start(0);
    }

    public Player start(double playhead) {
        path = usher.anyone()
                .post("/api/v1/sessions", body("sessionStart", 0, playhead))
                .expect(201)
                .header("Location");
        return this;
    }

    public Player send(String type, double second, double playhead) {
        post(body(type, second, playhead)).expect(204);
        return this;
    }

    public Client.Response post(Object body) {
        return usher.anyone().post(eventsPath(), body);
    }

    public String eventsPath() {
        return path + "/events";
    }

    /** Plays from the beginning, completes, and lets the reorder window pass. The playback closes soon after. */
    public void watch(int seconds) {
        start().send("play", 0, 0).send("sessionComplete", seconds, seconds);
        usher.clock.advance(Duration.ofSeconds(5));
    }

    /** Waits for the first of this identity's playbacks to close, and returns its {@code media.sessionComplete}. */
    public static JsonNode awaitClose(TestUsher usher, String identity) {
        usher.awaitProcessed();
        return await().until(() -> events(usher, identity, "media.sessionComplete"), closes -> !closes.isEmpty())
                .get(0);
    }

    public static List<JsonNode> events(TestUsher usher, String identity, String type) {
        return new Site(usher)
                .events(identity).stream()
                        .filter(event -> event.path("eventType").asText().equals(type))
                        .toList();
    }
}
