package dev.usher.destination;

import java.time.Instant;

/** An audience as one activation sends it. {@code alias} is its id at the partner. */
public record MappedAudience(
        String id,
        String name,
        String alias,
        Instant createdAt,
        Instant updatedAt,
        Instant mappingCreatedAt,
        Instant mappingUpdatedAt) {}
