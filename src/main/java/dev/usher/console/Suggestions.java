package dev.usher.console;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeType;
import dev.usher.dataset.DeclaredFields;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.identity.Graphs;
import dev.usher.json.Json;
import dev.usher.profile.Events;
import dev.usher.profile.KnownFields;
import dev.usher.profile.KnownFields.Scope;
import dev.usher.profile.MergePolicies;
import dev.usher.profile.Profiles;
import dev.usher.xdm.Event;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The fields and values that forms offer. A common field goes by a plain name, which may be typed for its path. */
public record Suggestions(Database database, KnownFields knownFields, MergePolicies policies, DeclaredFields declared) {
    private static final int SAMPLED = 500;
    private static final int VALUES_OFFERED = 30;
    private static final int LONGEST_VALUE = 200;
    public static final String SESSION = "mediaReporting.sessionDetails.";
    private static final List<Offer> EVENT_NAMES = List.of(
            new Offer("Page name", "web.webPageDetails.name"),
            new Offer("Page URL", "web.webPageDetails.URL"),
            new Offer("Title", SESSION + "friendlyName"),
            new Offer("Show", SESSION + "show"),
            new Offer("Genre", SESSION + "genre"),
            new Offer("Channel", SESSION + "channel"),
            new Offer("Content type", SESSION + "contentType"),
            new Offer("Seconds played", SESSION + "timePlayed"),
            new Offer("Length in seconds", SESSION + "length"),
            new Offer("Pauses", SESSION + "pauseCount"),
            new Offer("Seconds of buffering", "mediaReporting.qoeDataDetails.bufferTime"),
            new Offer("Advertiser", "mediaReporting.advertisingDetails.advertiser"),
            new Offer("Event type", "eventType"));
    private static final List<Offer> PROFILE_NAMES = List.of(
            new Offer("Playbacks ever", "viewing.playbacks"),
            new Offer("Completions ever", "viewing.completions"),
            new Offer("Seconds watched ever", "viewing.timePlayed"),
            new Offer("Last watched", "viewing.lastWatchedAt"),
            new Offer("Last show", "viewing.lastShow"),
            new Offer("Favourite shows", "viewing.topShows"),
            new Offer("Favourite genres", "viewing.topGenres"),
            new Offer("Hashed email", "identityMap.email_lc_sha256.id"));

    /** One entry of a list of suggestions. */
    public record Offer(String value, String note) {}

    private static List<Offer> names(Scope scope) {
        return scope == Scope.EVENT ? EVENT_NAMES : PROFILE_NAMES;
    }

    public List<Offer> fields(Scope scope) {
        return Stream.concat(
                        names(scope).stream(),
                        paths(scope).stream()
                                .filter(path -> names(scope).stream()
                                        .noneMatch(named -> named.note().equals(path)))
                                .map(path -> new Offer(path, "")))
                .toList();
    }

    /** Those that have held a value, rather than more fields. */
    public List<String> paths(Scope scope) {
        return knownFields.all(scope).stream()
                .filter(field -> field.kind() != JsonNodeType.OBJECT)
                .map(KnownFields.Field::path)
                .toList();
    }

    public String pathOf(Scope scope, String typed) {
        return names(scope).stream()
                .filter(named -> named.value().equals(typed))
                .map(Offer::note)
                .findFirst()
                .orElse(typed);
    }

    public Optional<JsonNodeType> kindOf(Scope scope, String path) {
        return knownFields.all(scope).stream()
                .filter(field -> field.path().equals(path))
                .map(KnownFields.Field::kind)
                .findFirst();
    }

    /** From the latest events or profiles, the most common first. */
    public List<Offer> values(Scope scope, String typed) {
        Stream<JsonNode> values = database.read(tx -> sample(tx, scope)).stream();
        for (String step : pathOf(scope, typed).split("\\.", Json.MAX_DEPTH)) {
            values = values.map(value -> value.path(step))
                    .flatMap(value -> value.isArray() ? value.valueStream() : Stream.of(value));
        }
        List<Offer> offers = values
                .filter(value ->
                        value.isValueNode() && !value.isNull() && value.asText().length() <= LONGEST_VALUE)
                .collect(Collectors.groupingBy(JsonNode::asText, TreeMap::new, Collectors.counting()))
                .entrySet()
                .stream()
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                .limit(VALUES_OFFERED)
                .map(seen -> new Offer(seen.getKey(), "seen " + Words.count(seen.getValue(), "time")))
                .toList();
        Stream<Offer> suggested = declared.suggestedValues(scope, pathOf(scope, typed)).stream()
                .filter(value ->
                        offers.stream().noneMatch(offer -> offer.value().equals(value)))
                .map(value -> new Offer(value, "suggested by the schema"));
        return Stream.concat(offers.stream(), suggested).toList();
    }

    private List<JsonNode> sample(Tx tx, Scope scope) {
        return scope == Scope.EVENT
                ? Events.latest(tx, SAMPLED).stream().<JsonNode>map(Event::xdm).toList()
                : Profiles.load(tx, Graphs.newest(tx, SAMPLED)).stream()
                        .<JsonNode>map(profile -> profile.attributes(policies.getOrDefault(null)))
                        .toList();
    }
}
