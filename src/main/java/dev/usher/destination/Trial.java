package dev.usher.destination;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.template.Read;
import dev.usher.template.RenderFailure;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** Renders a body for the kinds of profile that break hand-placed commas, to see whether it stays well-formed. */
final class Trial {
    private Trial() {}

    /** The first flaw found. */
    static Optional<String> of(Destination destination, Part part) {
        Map<String, Consumer<ObjectNode>> kinds = new LinkedHashMap<>();
        kinds.put("", profile -> {});
        kinds.put(" This happens to a profile with two identities in one namespace.", Trial::doubleIdentities);
        kinds.put(" This happens to a profile with only an exit.", Trial::keepOnlyExit);
        kinds.put(" This happens to a profile without its optional values.", profile -> strip(destination, profile));
        return kinds.entrySet().stream()
                .flatMap(kind ->
                        flaw(destination, part, kind.getValue()).map(flaw -> part.say(flaw) + kind.getKey()).stream())
                .findFirst();
    }

    /** Tries the body on a destination made up to give it what it reads. */
    static Optional<String> withoutDestination(Part part) {
        ObjectNode document = Json.object().put("name", "Trial");
        document.putArray("destinationDelivery").addObject().put("destinationServerId", "trial");
        ObjectNode namespaces = document.putObject("identityNamespaces");
        ArrayNode fields = document.putArray("customerDataFields");
        for (Read read : part.template().reads()) {
            Lint.namespaceOf(read)
                    .ifPresent(code ->
                            namespaces.putObject(code.toLowerCase(Locale.ROOT)).put("required", true));
            if (read.step(0).equals("customerData") && !read.step(1).isBlank()) {
                fields.addObject().put("name", read.step(1));
            }
        }
        namespaces.withObjectProperty("ecid");
        ObjectNode aggregation = document.withObject("/aggregation/bestEffortAggregation");
        aggregation.put("maxUsersPerRequest", part.readsInput("profile") ? 1 : 2);
        if (part.readsInput("aggregationKey")) {
            aggregation
                    .putObject("aggregationKey")
                    .put("includeSegmentId", true)
                    .put("includeSegmentStatus", true)
                    .put("includeIdentity", true);
        }
        return of(
                new Destination(
                        "trial",
                        Fields.of(document),
                        (kind, id) -> Optional.of(Draft.standInServer()),
                        new EnvSecrets(Map.of())),
                part);
    }

    private static Optional<String> flaw(Destination destination, Part part, Consumer<ObjectNode> change) {
        List<Read> reads = part.template().reads();
        List<ObjectNode> profiles = SampleProfiles.target(destination, reads, 2, Instant.EPOCH);
        profiles.forEach(change);
        RenderContext context = SampleProfiles.context(destination, profiles, Instant.EPOCH);
        Aggregation aggregation = destination.aggregation();
        Aggregation.Group group = aggregation.group(profiles).get(0);
        try {
            return Optional.ofNullable(part.template()
                    .render(context.variables(aggregation, group.key(), group.profiles()), part.format(), Instant.EPOCH)
                    .flaw());
        } catch (RenderFailure e) {
            // A filter may well fail on a made-up attribute or setting, and not on the real one.
            boolean madeUp = reads.stream()
                    .anyMatch(read ->
                            read.steps().contains("attributes") || read.steps().contains("customerData"));
            return madeUp && !e.reason().contains("over the limit") ? Optional.empty() : Optional.of(e.reason());
        }
    }

    private static void doubleIdentities(ObjectNode profile) {
        profile.get("identityMap")
                .forEach(list -> ((ArrayNode) list).addObject().put("id", "second"));
    }

    private static void keepOnlyExit(ObjectNode profile) {
        profile.withObject("/segmentMembership/ups").retain("segmentid3");
    }

    private static void strip(Destination destination, ObjectNode profile) {
        List<String> required = destination.namespaces().stream()
                .filter(TargetNamespace::required)
                .map(TargetNamespace::key)
                .toList();
        profile.withObject("/identityMap")
                .retain(
                        required.isEmpty()
                                ? List.of(destination.namespaces().get(0).key())
                                : required);
        ObjectNode attributes = profile.withObject("/attributes");
        if (destination.schema().freeForm()) {
            attributes.forEach(attribute -> ((ObjectNode) attribute).removeAll());
        } else {
            destination.schema().profileFields().stream()
                    .filter(field -> !field.required())
                    .forEach(field -> attributes.remove(field.name()));
        }
    }
}
