package dev.usher.activation;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.delivery.Limits;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * An activation's settings, checked against its destination.
 *
 * @param aliases by audience id: the partner's id for it, where the user gives that
 * @param marketingChannel a channel whose opt-outs count here, beside the general ones
 */
public record Settings(
        String name,
        String destinationId,
        List<String> audienceIds,
        Map<String, String> aliases,
        List<String> suppressionAudienceIds,
        @Nullable String marketingChannel,
        List<Mapping> mappings,
        ObjectNode customerData,
        List<String> signingSecrets,
        Limits limits,
        boolean backfill) {

    Set<String> mappedAttributes() {
        return mappings.stream()
                .filter(mapping -> !mapping.toIdentity())
                .map(Mapping::target)
                .collect(Collectors.toSet());
    }

    /** Whether the same profile would be sent alike under both. */
    boolean sendsAlike(Settings other) {
        return mappings.equals(other.mappings)
                && suppressionAudienceIds.equals(other.suppressionAudienceIds)
                && Objects.equals(marketingChannel, other.marketingChannel);
    }

    @Override
    public String toString() {
        return name;
    }
}
