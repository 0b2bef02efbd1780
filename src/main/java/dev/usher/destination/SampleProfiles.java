package dev.usher.destination;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.usher.json.Json;
import dev.usher.template.Read;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Made-up profiles and settings, for trying a destination's templates. */
public final class SampleProfiles {
    private static final List<String> AUDIENCES = List.of("segmentid1", "segmentid2", "segmentid3");
    private static final String LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

    private SampleProfiles() {}

    /** Profiles as templates see them. Each has entered two audiences and left a third. */
    public static List<ObjectNode> target(Destination destination, int count, Instant now) {
        return target(destination, destination.reads().toList(), count, now);
    }

    /** @param reads free-form attributes are made up for those that these read */
    static List<ObjectNode> target(Destination destination, List<Read> reads, int count, Instant now) {
        Set<String> attributes = new TreeSet<>();
        reads.forEach(read -> Lint.attributeOf(read).ifPresent(attributes::add));
        Random random = new Random(now.toEpochMilli());
        return Stream.generate(() -> profile(destination, attributes, random, now))
                .limit(count)
                .toList();
    }

    private static ObjectNode profile(Destination destination, Set<String> read, Random random, Instant now) {
        ObjectNode profile = Json.object();
        ObjectNode audiences = profile.putObject("segmentMembership").putObject("ups");
        for (String audience : AUDIENCES) {
            audiences
                    .putObject(audience)
                    .put("lastQualificationTime", now.toString())
                    .put("status", audience.equals("segmentid3") ? "exited" : "realized");
        }
        ObjectNode identities = profile.putObject("identityMap");
        for (TargetNamespace namespace : destination.namespaces()) {
            String suffix = random.ints(5, 0, LETTERS.length())
                    .mapToObj(i -> LETTERS.substring(i, i + 1))
                    .collect(Collectors.joining());
            identities.putArray(namespace.key()).addObject().put("id", namespace.key() + "-" + suffix);
        }
        ObjectNode attributes = profile.putObject("attributes");
        if (destination.schema().freeForm()) {
            (read.isEmpty() ? Set.of("key") : read)
                    .forEach(name -> attributes.putObject(name).put("value", "string"));
        } else {
            destination.schema().profileFields().forEach(field -> attributes.set(field.name(), valueOf(field)));
        }
        return profile;
    }

    /** Customer data, and aliases for the audiences that these profiles are in. No secret is among them. */
    public static RenderContext context(Destination destination, List<ObjectNode> profiles, Instant now) {
        List<MappedAudience> audiences = profiles.stream()
                .flatMap(profile -> profile.path("segmentMembership").valueStream())
                .flatMap(JsonNode::propertyStream)
                .map(Map.Entry::getKey)
                .distinct()
                .map(id -> new MappedAudience(id, id + "-name", id + "-alias", now, now, now, now))
                .toList();
        return RenderContext.of(audiences, valuesOf(destination.customerFields()), now);
    }

    private static ObjectNode valuesOf(List<DataField> fields) {
        ObjectNode values = Json.object();
        fields.forEach(field -> values.set(field.name(), valueOf(field)));
        return values;
    }

    private static JsonNode valueOf(DataField field) {
        if (field.fallback() != null && !field.holdsSecret()) {
            return field.fallback();
        } else if (!field.choices().isEmpty()) {
            return TextNode.valueOf(field.choices().get(0));
        }
        return switch (field.type()) {
            case STRING ->
                TextNode.valueOf(
                        field.name().matches("(?i).*url") ? "https://example.com/hook" : "sample-" + field.name());
            case INTEGER, NUMBER -> Json.tree(1);
            case BOOLEAN -> Json.tree(true);
            case OBJECT -> valuesOf(field.properties());
            case ARRAY -> Json.array().add("sample");
        };
    }
}
