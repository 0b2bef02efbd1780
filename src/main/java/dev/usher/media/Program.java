package dev.usher.media;

import java.text.Normalizer;
import java.time.Instant;
import java.util.Locale;

/**
 * One slot of a live schedule. It concerns the playbacks whose field at {@code filterPath} is {@code filterValue}.
 *
 * @param metadata takes the place of the playback's own on the schedule-start event
 */
public record Program(
        String id, String name, Instant start, long seconds, String filterPath, String filterValue, Details metadata) {

    static final Instant LAST_START = Instant.parse("9999-01-01T00:00:00Z");

    /** Schedules are typed by people, so letter case and stray spaces must not keep one from matching. */
    static String comparable(String filterValue) {
        return Normalizer.normalize(filterValue, Normalizer.Form.NFKC).strip().toLowerCase(Locale.ROOT);
    }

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
