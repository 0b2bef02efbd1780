package dev.usher.media;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.Json;
import dev.usher.media.PlayerEvent.Type;
import dev.usher.testing.Site;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Drives the state machine alone. Its state goes through JSON after each step, as it does between transactions. */
final class Viewed {
    static final long START = Instant.parse("2026-06-10T12:00:00Z").toEpochMilli();
    static final long WINDOW_MS = 5000;

    private final Opening opening;
    private final List<JsonNode> events = new ArrayList<>();
    private Playback playback;
    private long now = START + 1_800_000;

    Viewed(double length) {
        this(length, 0);
    }

    Viewed(double length, double playhead) {
        opening = new Opening(
                "default",
                Opening.Mode.ONLINE,
                Site.identified("ECID:1"),
                Details.of(Json.object().put("name", "tide").put("length", length)),
                null);
        playback = Playback.open(opening, List.of(event(Type.SESSION_START, 0, playhead, "{}")), now, WINDOW_MS);
        save();
    }

    /** @param details JSON written with single quotes */
    static PlayerEvent event(Type type, double second, double playhead, String details) {
        return new PlayerEvent(
                type, START + Math.round(second * 1000), playhead, null, Details.of(Site.json(details)), null);
    }

    Viewed then(Type type, double second, double playhead) {
        return then(type, second, playhead, "{}");
    }

    Viewed then(Type type, double second, double playhead, String details) {
        return then(event(type, second, playhead, details));
    }

    Viewed then(PlayerEvent event) {
        if (playback.ending() == null) {
            playback.receive(List.of(event), now, WINDOW_MS);
            save();
        }
        return this;
    }

    /** Lets time pass on the server. */
    Viewed after(long millis) {
        now += millis;
        if (playback.ending() == null && playback.dueAt(WINDOW_MS) <= now) {
            playback.advanceTo(now, WINDOW_MS);
            save();
        }
        return this;
    }

    private void save() {
        playback.report((number, milestone) -> events.add(Json.read(Json.write(
                Reporting.of("id", opening, number, milestone).event().xdm()))));
        if (playback.ending() == null) {
            playback = Json.read(Json.write(playback), Playback.class);
        }
    }

    boolean isOpen() {
        return playback.ending() == null;
    }

    List<JsonNode> events() {
        return events;
    }

    /** The {@code mediaReporting} of each event of this type so far. */
    List<JsonNode> reports(String type) {
        return events.stream()
                .filter(event -> event.path("eventType").asText().equals(type))
                .map(event -> event.path("mediaReporting"))
                .toList();
    }

    /** The {@code mediaReporting} of the close, by a timeout if need be. */
    JsonNode close() {
        return after(Playback.SILENCE_MS).reports("media.sessionComplete").get(0);
    }
}
