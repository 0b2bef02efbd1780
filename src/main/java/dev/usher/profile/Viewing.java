package dev.usher.profile;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Json;
import dev.usher.xdm.Event;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Lifetime totals of closed playbacks. They add up across identities, and outlast the events they came from.
 *
 * @param shows seconds played by show, and likewise by genre and channel
 */
record Viewing(
        long timePlayed,
        long playbacks,
        long completions,
        @Nullable Last last,
        Map<String, Long> shows,
        Map<String, Long> genres,
        Map<String, Long> channels) {
    static final String FIELD = "viewing";
    static final String CLOSE_EVENT = "media.sessionComplete";
    static final Viewing NONE = new Viewing(0, 0, 0, null, Map.of(), Map.of(), Map.of());
    private static final int KEPT_PER_LIST = 100;
    private static final int SHOWN_PER_LIST = 5;
    private static final long MAX_SECONDS = Duration.ofDays(7).toSeconds();

    record Last(Instant at, String content, String show) {}

    static Viewing of(Event close) {
        JsonNode details = close.xdm().at("/mediaReporting/sessionDetails");
        long seconds =
                Math.max(0, Math.min(MAX_SECONDS, details.path("timePlayed").asLong()));
        String content =
                details.path("friendlyName").asText(details.path("name").asText());
        String show = details.path("show").asText();
        List<String> genres =
                new ArrayList<>(List.of(details.path("genre").asText().split(",")));
        details.path("genreList").forEach(genre -> genres.add(genre.asText()));
        return new Viewing(
                seconds,
                1,
                details.path("isCompleted").asBoolean() ? 1 : 0,
                seconds > 0 ? new Last(close.timestamp(), content, show) : null,
                each(List.of(show), seconds),
                each(genres, seconds),
                each(List.of(details.path("channel").asText()), seconds));
    }

    private static Map<String, Long> each(List<String> names, long seconds) {
        return names.stream()
                .map(String::strip)
                .filter(name -> !name.isEmpty() && seconds > 0)
                .distinct()
                .collect(Collectors.toMap(name -> name, name -> seconds));
    }

    Viewing plus(Viewing other) {
        Last latest = last == null || (other.last != null && !other.last.at().isBefore(last.at())) ? other.last : last;
        return new Viewing(
                timePlayed + other.timePlayed,
                playbacks + other.playbacks,
                completions + other.completions,
                latest,
                sum(shows, other.shows),
                sum(genres, other.genres),
                sum(channels, other.channels));
    }

    private static Map<String, Long> sum(Map<String, Long> first, Map<String, Long> second) {
        Map<String, Long> sums = new HashMap<>(first);
        second.forEach((name, seconds) -> sums.merge(name, seconds, Long::sum));
        sums.keySet().retainAll(Set.copyOf(top(sums, KEPT_PER_LIST)));
        return sums;
    }

    private static List<String> top(Map<String, Long> seconds, int count) {
        return seconds.entrySet().stream()
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed().thenComparing(Map.Entry.comparingByKey()))
                .limit(count)
                .map(Map.Entry::getKey)
                .toList();
    }

    /** As rules and mappings see it, under {@code viewing}. */
    ObjectNode attributes() {
        ObjectNode view = Json.object()
                .put("timePlayed", timePlayed)
                .put("playbacks", playbacks)
                .put("completions", completions);
        if (last != null) {
            view.put("lastWatchedAt", last.at().toString()).put("lastContent", last.content());
            if (!last.show().isEmpty()) {
                view.put("lastShow", last.show());
            }
        }
        top(shows, SHOWN_PER_LIST).forEach(view.putArray("topShows")::add);
        top(genres, SHOWN_PER_LIST).forEach(view.putArray("topGenres")::add);
        top(channels, SHOWN_PER_LIST).forEach(view.putArray("topChannels")::add);
        return view;
    }
}
