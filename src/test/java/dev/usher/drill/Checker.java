package dev.usher.drill;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.Json;
import dev.usher.xdm.IdentityMap;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Compares what was acknowledged with what Usher holds and with what the endpoints heard. */
final class Checker {
    private int lost;
    private int countedTwice;
    private int wrongFinalStates;
    private int sentAfterOptOut;
    private int inversions;
    private int duplicates;
    private int duplicatesWithAnotherId;
    private final Map<String, Word> lastWords = new HashMap<>();

    /** For each identity, the deliveries that said it was a member. */
    private final Map<String, Set<JsonNode>> realizedIn = new HashMap<>();

    /** @param bitrate the average of the playback, which each of its pings moves */
    record Expected(List<String> eventIds, int timePlayed, double bitrate) {}

    /**
     * Where a viewer's script leaves them.
     *
     * @param identities their own, as the destination knows them
     * @param home an address that others may map to as well
     * @param barred whether they have refused or are suppressed
     * @param barredSince a moment by which a no that they never took back had taken effect
     */
    record Standing(
            List<String> identities,
            Optional<String> home,
            boolean member,
            boolean barred,
            Optional<Instant> barredSince) {
        Stream<String> mapsTo() {
            return Stream.concat(identities.stream(), home.stream());
        }
    }

    /** @param duplicates requests that came again, which at-least-once delivery allows */
    record Result(
            int lost,
            int countedTwice,
            int wrongFinalStates,
            int sentAfterOptOut,
            int inversions,
            int duplicatesWithAnotherId,
            int duplicates) {
        boolean isClean() {
            return lost + countedTwice + wrongFinalStates + sentAfterOptOut + inversions + duplicatesWithAnotherId == 0;
        }
    }

    private record Word(int age, boolean member) {}

    /** @param deliveries as Usher lists them, newest first, which tells in what order they were made */
    Checker(List<Partner.Arrival> arrivals, List<JsonNode> deliveries) {
        Map<String, Integer> ages = new HashMap<>();
        deliveries.forEach(delivery -> ages.put(delivery.path("id").asText(), ages.size()));
        Map<String, String> idsByBody = new HashMap<>();
        for (Partner.Arrival arrival : arrivals) {
            int age = ages.get(arrival.webhookId());
            boolean reverses = false;
            for (JsonNode profile : Json.read(arrival.body())) {
                Word word = new Word(age, profile.findValue("status").asText().equals("realized"));
                for (IdentityMap.Item item : IdentityMap.read(profile)) {
                    Word before = lastWords.put(arrival.endpoint() + " " + item.identity(), word);
                    inversions += before != null && before.age() < word.age() ? 1 : 0;
                    reverses |= before != null && before.member() != word.member();
                    if (word.member()) {
                        realizedIn
                                .computeIfAbsent(item.identity().toString(), any -> new HashSet<>())
                                .add(deliveries.get(age));
                    }
                }
            }
            String earlierId = idsByBody.put(arrival.endpoint() + arrival.body(), arrival.webhookId());
            if (arrival.webhookId().equals(earlierId)) {
                duplicates++;
            } else if (earlierId != null
                    // A member who opts out and in again is rightly sent in the same words as before.
                    && !reverses
                    && !deliveries
                            .get(ages.get(earlierId))
                            .path("status")
                            .asText()
                            .equals("superseded")) {
                duplicatesWithAnotherId++;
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
    }

    /** An identity is realized if some member maps to it, and nobody who maps to it has refused or is suppressed. */
    void checkDestinations(List<Standing> viewers) {
        Map<String, List<Standing>> byIdentity = new HashMap<>();
        viewers.forEach(viewer -> viewer.mapsTo()
                .forEach(identity -> byIdentity
                        .computeIfAbsent(identity, any -> new ArrayList<>())
                        .add(viewer)));
        byIdentity.forEach((identity, holders) -> {
            boolean realized = holders.stream().anyMatch(Standing::member)
                    && holders.stream().noneMatch(Standing::barred);
            for (String endpoint : Partner.ENDPOINTS) {
                Word last = lastWords.get(endpoint + " " + identity);
                wrongFinalStates += (last != null && last.member()) == realized ? 0 : 1;
            }
        });
        viewers.forEach(viewer -> viewer.barredSince().ifPresent(since -> countSentAfter(since, viewer.identities())));
    }

    /** A delivery is dated before its profiles are read, and by the same machine's clock, so no fault excuses one. */
    private void countSentAfter(Instant optOut, List<String> identities) {
        sentAfterOptOut += (int) identities.stream()
                .flatMap(identity -> realizedIn.getOrDefault(identity, Set.of()).stream())
                .distinct()
                .filter(delivery ->
                        Instant.parse(delivery.path("createdAt").asText()).isAfter(optOut))
                .count();
    }

    Result result() {
        return new Result(
                lost, countedTwice, wrongFinalStates, sentAfterOptOut, inversions, duplicatesWithAnotherId, duplicates);
    }
}
