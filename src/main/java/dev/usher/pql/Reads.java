package dev.usher.pql;

import java.time.Duration;
import java.util.Optional;
import java.util.Set;

/**
 * What a rule depends on.
 *
 * @param events whether it reads {@code xEvent} at all
 * @param eventTypes in lower case; present only when events of other types cannot affect the result, so present and
 *     empty for a rule that reads no events
 * @param profileRoots the first steps of the profile paths; {@code *} if the profile is used as a whole
 * @param profileFields dotted paths, each ending where a map's keys begin
 * @param eventFields the same, from the root of an event
 * @param audienceIds the targets of {@code inSegment}
 * @param longestWindow the furthest back from the present that a test of an event's timestamp looks
 */
public record Reads(
        boolean events,
        Optional<Set<String>> eventTypes,
        Set<String> profileRoots,
        Set<String> profileFields,
        Set<String> eventFields,
        Set<String> audienceIds,
        Optional<Duration> longestWindow) {}
