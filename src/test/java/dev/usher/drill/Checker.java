package dev.usher.drill;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.Json;
import dev.usher.xdm.IdentityMap;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Compares what was acknowledged with what Usher holds and with what the endpoints heard. */
final class Checker {
    private int lost;
    private int countedTwice;
    private int wrongFinalStates;
    private int inversions;
    private int duplicates;
    private int duplicatesWithAnotherId;
    private final Map<String, Word> lastWords = new HashMap<>();

    /** @param bitrate the average of the playback, which each of its pings moves */
    record Expected(List<String> identities, boolean member, List<String> eventIds, int timePlayed, double bitrate) {}

    /** @param duplicates requests that came again, which at-least-once delivery allows */
    record Result(
            int lost,
            int countedTwice,
            int wrongFinalStates,
            int inversions,
            int duplicatesWithAnotherId,
            int duplicates) {
        boolean isClean() {
            return lost + countedTwice + wrongFinalStates + inversions + duplicatesWithAnotherId == 0;
        }
    }

    private record Word(int age, boolean member) {}

    /** @param deliveries as Usher lists them, newest first, which tells in what order they were made */
    Checker(List<Partner.Arrival> arrivals, List<JsonNode> deliveries) {
        Map<String, Integer> ages = new HashMap<>();
        deliveries.forEach(delivery -> ages.put(delivery.path("id").asText(), ages.size()));
        Map<String, String> idsByBody = new HashMap<>();
        for (Partner.Arrival arrival : arrivals) {
            String earlierId = idsByBody.put(arrival.endpoint() + arrival.body(), arrival.webhookId());
            if (arrival.webhookId().equals(earlierId)) {
                duplicates++;
            } else if (earlierId != null
                    && !deliveries
                            .get(ages.get(earlierId))
                            .path("status")
                            .asText()
                            .equals("superseded")) {
                duplicatesWithAnotherId++;
            }
            for (JsonNode profile : Json.read(arrival.body())) {
                Word word = new Word(
                        ages.get(arrival.webhookId()),
                        profile.findValue("status").asText().equals("realized"));
                for (IdentityMap.Item item : IdentityMap.read(profile)) {
                    Word before = lastWords.put(arrival.endpoint() + " " + item.identity(), word);
                    inversions += before != null && before.age() < word.age() ? 1 : 0;
                }
            }
        }
    }

    /** @param profile and {@code events} as Usher gives them */
    synchronized void check(Expected expected, JsonNode profile, JsonNode events) {
        List<String> held =
                events.valueStream().map(event -> event.path("_id").asText()).toList();
        for (String id : expected.eventIds()) {
            lost += held.contains(id) ? 0 : 1;
            countedTwice += Collections.frequency(held, id) > 1 ? 1 : 0;
        }
        int timePlayed = profile.at("/attributes/viewing/timePlayed").asInt();
        countedTwice += timePlayed > expected.timePlayed()
                        || profile.at("/attributes/viewing/completions").asInt() > 1
                ? 1
                : 0;
        boolean everyPing = events.findValues("bitrateAverage").stream()
                .anyMatch(average -> Math.abs(average.asDouble() - expected.bitrate()) <= 1);
        lost += timePlayed < expected.timePlayed() || !everyPing ? 1 : 0;
        for (String endpoint : Partner.ENDPOINTS) {
            for (String identity : expected.identities()) {
                Word last = lastWords.get(endpoint + " " + identity);
                wrongFinalStates += (last != null && last.member()) == expected.member() ? 0 : 1;
            }
        }
    }

    Result result() {
        return new Result(lost, countedTwice, wrongFinalStates, inversions, duplicatesWithAnotherId, duplicates);
    }
}
