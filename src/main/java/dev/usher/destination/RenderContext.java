package dev.usher.destination;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Json;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What templates see beside the profiles: the variables {@code destination} and {@code customerData}, and the time. */
public record RenderContext(ObjectNode destination, ObjectNode customerData, Instant now) {

    public static RenderContext of(List<MappedAudience> audiences, ObjectNode customerData, Instant now) {
        ObjectNode destination = Json.object();
        ObjectNode aliases = destination.putObject("segmentAliases");
        ObjectNode names = destination.putObject("segmentNames");
        ObjectNode times = destination.putObject("segmentTimestamps");
        for (MappedAudience audience : audiences) {
            aliases.put(audience.id(), audience.alias());
            names.put(audience.id(), audience.name());
            times.putObject(audience.id())
                    .put("createdAt", audience.createdAt().toEpochMilli())
                    .put("updatedAt", audience.updatedAt().toEpochMilli())
                    .put("mappingCreatedAt", audience.mappingCreatedAt().toEpochMilli())
                    .put("mappingUpdatedAt", audience.mappingUpdatedAt().toEpochMilli());
        }
        destination.putObject("namespaceSegmentAliases").set("ups", aliases);
        destination.putObject("namespaceSegmentNames").set("ups", names);
        destination.putObject("namespaceSegmentTimestamps").set("ups", times);
        return new RenderContext(destination, customerData, now);
    }

    public RenderContext at(Instant time) {
        return new RenderContext(destination, customerData, time);
    }

    ObjectNode variables(Aggregation aggregation, @Nullable AggregationKey key, List<ObjectNode> profiles) {
        ObjectNode variables = Json.object();
        ObjectNode input = variables.putObject("input");
        input.putArray("profiles").addAll(profiles);
        if (aggregation.isSingle() && profiles.size() == 1) {
            input.set("profile", profiles.get(0));
        }
        if (key != null) {
            input.set("aggregationKey", describe(key));
        }
        variables.set("destination", destination);
        return variables.set("customerData", customerData);
    }

    /** The key with its audience's alias. */
    ObjectNode describe(AggregationKey key) {
        ObjectNode described = (ObjectNode) Json.tree(key);
        String id = key.segmentId();
        if (id != null) {
            Stream.concat(
                            destination.path("namespaceSegmentAliases").valueStream(),
                            Stream.of(destination.path("segmentAliases")))
                    .filter(aliases -> aliases.has(id))
                    .findFirst()
                    .ifPresent(aliases -> described.set("segmentAlias", aliases.get(id)));
        }
        return described;
    }
}
