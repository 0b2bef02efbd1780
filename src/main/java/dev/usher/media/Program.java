package dev.usher.media;

import java.time.Instant;

/**
 * One slot of a live schedule. It concerns the playbacks whose field at {@code filterPath} is {@code filterValue}.
 *
 * @param metadata takes the place of the playback's own on the schedule-start event
 */
public record Program(
        String id, String name, Instant start, long seconds, String filterPath, String filterValue, Details metadata) {

    public Instant end() {
        return start.plusSeconds(seconds);
    }

    boolean clashesWith(Program other) {
        return filterPath.equals(other.filterPath)
                && filterValue.equals(other.filterValue)
                && start.isBefore(other.end())
                && other.start.isBefore(end());
    }

    String describe() {
        return "\"" + name + "\" (_id " + id + ", " + start + " to " + end() + ")";
    }
}
