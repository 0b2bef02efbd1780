package dev.usher.console.profiles;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.console.Words;
import dev.usher.json.Json;
import dev.usher.xdm.Event;
import dev.usher.xdm.Sha256;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An entry of a profile's timeline: one event, or all the events of one playback.
 *
 * @param bar null unless it is a playback
 * @param xdm of its last event
 */
record Moment(
        String id,
        Instant at,
        String title,
        List<String> facts,
        @Nullable Bar bar,
        String xdm) {
    private static final String SESSION = "/mediaReporting/sessionDetails";
    private static final String CLOSE = "media.sessionComplete";

    /** All in percent of the title's length or, on a live channel, of the time played. */
    record Bar(long played, List<Long> ads, List<Long> chapters) {}

    /** Newest first. */
    static List<List<Event>> group(List<Event> events) {
        Map<String, List<Event>> groups = new LinkedHashMap<>();
        events.forEach(event -> groups.computeIfAbsent(
                        event.xdm().at(SESSION + "/ID").asText("event " + event.id()), id -> new ArrayList<>())
                .add(event));
        List<List<Event>> grouped = new ArrayList<>(groups.values());
        Collections.reverse(grouped);
        return grouped;
    }

    static Moment of(List<Event> events) {
        Event first = events.get(0);
        String id = Sha256.hex(first.id()).substring(0, 12);
        if (first.xdm().at(SESSION + "/ID").isMissingNode()) {
            String page = first.xdm().at("/web/webPageDetails/name").asText();
            String title = page.isEmpty()
                    ? first.type().isEmpty() ? "An event with no type" : first.type()
                    : "Viewed the page " + page;
            return new Moment(id, first.timestamp(), title, List.of(), null, Json.write(first.xdm()));
        }
        Optional<Event> close =
                events.stream().filter(event -> event.type().equals(CLOSE)).findFirst();
        Event last = close.orElse(events.get(events.size() - 1));
        JsonNode details = last.xdm().at(SESSION);
        String show = details.path("show").asText();
        return new Moment(
                id,
                events.stream()
                        .filter(event -> !event.type().equals("media.scheduleStart"))
                        .findFirst()
                        .orElse(first)
                        .timestamp(),
                details.path("friendlyName").asText(details.path("name").asText())
                        + (show.isEmpty() ? "" : " · " + show),
                close.map(Moment::facts).orElse(List.of("Still playing")),
                bar(events, details),
                Json.write(last.xdm()));
    }

    private static boolean isLive(JsonNode details) {
        return details.path("contentType").asText().matches("(?i)live|linear")
                || details.path("length").asDouble() <= 0;
    }

    private static Bar bar(List<Event> events, JsonNode details) {
        double played = details.path("uniqueTimePlayed")
                .asDouble(details.path("timePlayed").asDouble());
        double length =
                Math.max(1, isLive(details) ? played : details.path("length").asDouble());
        Function<String, List<Long>> marks = pointer -> events.stream()
                .map(event -> event.xdm().at(pointer))
                .filter(offset -> offset.isNumber() && offset.asDouble() <= length)
                .map(offset -> percent(offset.asDouble(), length))
                .distinct()
                .toList();
        long marker = events.stream()
                .mapToLong(event -> event.xdm().findPath("progressMarker").asLong())
                .max()
                .orElse(0);
        return new Bar(
                played > 0 ? percent(played, length) : percent(marker, 100),
                marks.apply("/mediaReporting/advertisingPodDetails/offset"),
                marks.apply("/mediaReporting/chapterDetails/offset").stream()
                        .filter(at -> at > 0)
                        .toList());
    }

    private static long percent(double part, double whole) {
        return Math.max(0, Math.min(100, Math.round(100 * part / whole)));
    }

    private static List<String> facts(Event close) {
        JsonNode details = close.xdm().at(SESSION);
        JsonNode quality = close.xdm().at("/mediaReporting/qoeDataDetails");
        List<String> facts = new ArrayList<>();
        if (details.path("timePlayed").asLong() == 0) {
            facts.add("Left before it started");
        } else {
            facts.add(isLive(details) ? "Live" : details.path("isCompleted").asBoolean() ? "Finished" : "Stopped");
            facts.add(seconds(details.path("timePlayed"))
                    + (isLive(details) ? "" : " of " + seconds(details.path("length"))));
        }
        BiConsumer<JsonNode, String> count = (value, noun) -> {
            if (value.asLong() > 0) {
                facts.add(Words.count(value.asLong(), noun));
            }
        };
        count.accept(details.path("adCount"), "ad");
        count.accept(details.path("pauseCount"), "pause");
        count.accept(quality.path("errorCount"), "error");
        if (quality.path("bufferTime").asLong() > 0) {
            facts.add(seconds(quality.path("bufferTime")) + " of buffering");
        }
        return facts;
    }

    private static String seconds(JsonNode value) {
        return Words.span(Duration.ofSeconds(value.asInt()));
    }
}
