package dev.usher.collect.openavt;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.collect.PlayerTimes;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An event, which has an {@code action} among its fields, or some metrics.
 *
 * @param at epoch milliseconds on the player's clock
 */
record Sample(long at, Fields fields) {
    static final String ACTION = "action";

    static long checkTime(double millis, String field) {
        if (!(millis >= 0 && millis <= PlayerTimes.LATEST.toEpochMilli())) {
            throw new BadInput(field, "must be a time from 1970 to 9998");
        }
        return (long) millis;
    }

    boolean isEvent() {
        return fields.has(ACTION);
    }

    String action() {
        return fields.text(ACTION, 64);
    }

    /** Ad trackers, and players during a break, report on the ad or on content that only stands by. */
    boolean isAboutContent() {
        return !action().matches("Ad[A-Z].*")
                && !Boolean.TRUE.equals(flag("isAdsTracker"))
                && !Boolean.TRUE.equals(flag("inAdBreakBlock"));
    }

    @Nullable
    Boolean flag(String name) {
        return fields.has(name) ? fields.flag(name, false) : null;
    }

    /** Players give what they do not know as a negative number. */
    Optional<Double> amount(String name) {
        return fields.has(name)
                ? Optional.of(fields.number(name)).filter(value -> value >= 0 && value < 1e13)
                : Optional.empty();
    }

    Optional<Double> thousandths(String name) {
        return amount(name).map(value -> value / 1000);
    }

    Optional<String> text(String name) {
        return Optional.of(fields.node().path(name))
                .filter(value -> value.isValueNode() && !value.isNull())
                .map(JsonNode::asText)
                .filter(text -> !text.isBlank())
                .map(Sample::cut);
    }

    /** Long text is cut, not refused: these clients would send a refused line again for ever. */
    static String cut(String text) {
        int limit = 1024;
        return text.length() <= limit
                ? text
                : text.substring(0, Character.isHighSurrogate(text.charAt(limit - 1)) ? limit - 1 : limit);
    }
}
