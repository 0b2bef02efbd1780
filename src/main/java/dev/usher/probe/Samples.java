package dev.usher.probe;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.destination.Destination;
import dev.usher.destination.SampleProfiles;
import dev.usher.json.Json;
import dev.usher.xdm.Ecid;
import dev.usher.xdm.IdentityMap;
import dev.usher.xdm.Sha256;
import java.time.Instant;
import java.util.Locale;
import java.util.UUID;

/** Made-up profiles as a destination's templates see them, each in one audience. Every run has new identities. */
final class Samples {
    static final String AUDIENCE = "00000000-0000-4000-8000-000000000001";
    static final String ODD = "Zoë O'Brien \"q\" \\ <b>&amp; 100% a+b=c;/?# 日本語 😀";

    private final Destination destination;
    private final JsonNode attributes;
    private final Instant now;
    private final String run = UUID.randomUUID().toString().substring(0, 8);
    private int count;

    /** @param attributes for every profile; made up if missing */
    Samples(Destination destination, JsonNode attributes, Instant now) {
        this.destination = destination;
        this.attributes = attributes.isObject()
                ? attributes
                : SampleProfiles.target(destination, 1, now).get(0).path("attributes");
        this.now = now;
    }

    ObjectNode entered() {
        String name = "usher-test-" + run + "-" + ++count;
        ObjectNode profile = Json.object();
        ObjectNode identities = profile.putObject(IdentityMap.FIELD);
        destination
                .namespaces()
                .forEach(namespace ->
                        identities.putArray(namespace.key()).addObject().put("id", id(namespace.key(), name)));
        profile.set("attributes", attributes.deepCopy());
        return withStatus(profile, "realized");
    }

    ObjectNode exited(ObjectNode entered) {
        return withStatus(entered.deepCopy(), "exited");
    }

    /** Odd wherever a viewer's own text can end up: in text attributes, and in every id that is not a hash. */
    ObjectNode odd() {
        ObjectNode profile = entered();
        profile.path(IdentityMap.FIELD).forEachEntry((namespace, ids) -> {
            if (!isHashed(namespace)) {
                String id = ids.get(0).path("id").asText();
                ((ObjectNode) ids.get(0)).put("id", id.contains("@") ? "zoë.o'brien+" + id : ODD + " " + id);
            }
        });
        for (JsonNode attribute : profile.path("attributes")) {
            if (attribute instanceof ObjectNode holder && holder.path("value").isTextual()) {
                holder.put("value", ODD + "\n\tsecond line");
            }
        }
        destination.schema().profileFields().stream()
                .filter(field -> field.choices().isEmpty() && field.pattern() == null)
                .filter(field -> profile.path("attributes").path(field.name()).isTextual())
                .forEach(field -> profile.withObjectProperty("attributes").put(field.name(), ODD + "\n\tsecond line"));
        return profile;
    }

    private ObjectNode withStatus(ObjectNode profile, String status) {
        profile.putObject("segmentMembership")
                .putObject("ups")
                .putObject(AUDIENCE)
                .put("lastQualificationTime", now.toString())
                .put("status", status);
        return profile;
    }

    private static boolean isHashed(String namespace) {
        return namespace.contains("sha256");
    }

    /** In the namespace's usual form, for endpoints that check it. */
    private String id(String namespace, String name) {
        if (isHashed(namespace)) {
            return Sha256.hex(name + "@example.com");
        } else if (namespace.contains("email")) {
            return name + "@example.com";
        } else if (namespace.contains("phone")) {
            // 555-0100 to 555-0199 are set aside for fiction in every area code.
            return "+1" + (200 + count / 100) + "555" + String.format(Locale.ROOT, "01%02d", count % 100);
        }
        return switch (namespace) {
            case "ecid" -> Ecid.fromFpid(name);
            case "gaid", "idfa" -> UUID.nameUUIDFromBytes(name.getBytes(UTF_8)).toString();
            default -> name;
        };
    }
}
