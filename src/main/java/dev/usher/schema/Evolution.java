package dev.usher.schema;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.BadInput;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What may still change once a schema holds data or is enabled for Profile: nothing that stored data would break. */
final class Evolution {
    private static final List<String> LOWER_BOUNDS = List.of("minimum", "minLength", "minItems");
    private static final List<String> UPPER_BOUNDS = List.of("maximum", "maxLength", "maxItems");

    private Evolution() {}

    static void check(Schema before, Optional<Schema> after) {
        breakage(before, after).ifPresent(what -> {
            throw new BadInput("The schema \"" + before.title() + "\" has data or is enabled for Profile, so " + what
                    + ". Add fields, or make a new schema.");
        });
    }

    private static Optional<String> breakage(Schema before, Optional<Schema> after) {
        if (after.isEmpty()) {
            return Optional.of("it cannot be deleted");
        } else if (before.isProfileEnabled() && !after.get().isProfileEnabled()) {
            return Optional.of("its union tag cannot be removed");
        } else if (!before.tree().path("meta:class").equals(after.get().tree().path("meta:class"))) {
            return Optional.of("its class cannot change");
        } else if (before.content() == Schema.Content.LOOKUPS
                && before.primary().isPresent()
                && !before.primary().equals(after.get().primary())) {
            return Optional.of("its primary identity cannot change");
        }
        return breakage(before.tree(), after.get().tree(), "");
    }

    private static Optional<String> breakage(JsonNode old, JsonNode next, String path) {
        if (old.isMissingNode()) {
            return Optional.empty();
        } else if (next.isMissingNode()) {
            return Optional.of("the field " + path + " cannot be removed, renamed or moved");
        } else if (XdmType.of(old) != XdmType.of(next)) {
            return Optional.of(
                    "the field " + path + " cannot change from " + XdmType.of(old) + " to " + XdmType.of(next));
        } else if (isNarrower(old, next)) {
            return Optional.of("the field " + path + " cannot allow fewer values");
        }
        return Stream.concat(
                        old.path("properties")
                                .propertyStream()
                                .map(field -> breakage(
                                        field.getValue(),
                                        next.path("properties").path(field.getKey()),
                                        path + "/" + field.getKey())),
                        Stream.of("items", "additionalProperties")
                                .filter(key -> old.path(key).has(XdmType.KEY))
                                .map(key -> breakage(old.path(key), next.path(key), path)))
                .flatMap(Optional::stream)
                .findFirst();
    }

    private static boolean isNarrower(JsonNode old, JsonNode next) {
        double far = XdmType.of(old).isWhole() ? XdmType.of(old).bound() : Double.MAX_VALUE;
        return LOWER_BOUNDS.stream()
                        .anyMatch(key ->
                                next.path(key).asDouble(-far) > old.path(key).asDouble(-far))
                || UPPER_BOUNDS.stream()
                        .anyMatch(key ->
                                next.path(key).asDouble(far) < old.path(key).asDouble(far))
                || (next.has("pattern") && !next.get("pattern").equals(old.get("pattern")))
                || (next.has("enum")
                        && (!old.has("enum")
                                || !next.get("enum")
                                        .valueStream()
                                        .toList()
                                        .containsAll(
                                                old.get("enum").valueStream().toList())));
    }
}
