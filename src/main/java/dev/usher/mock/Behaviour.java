package dev.usher.mock;

import dev.usher.json.Fields;
import dev.usher.json.Json;
import java.time.Duration;

/**
 * How the mock acts. The faults apply to every stub outside {@code /oauth/}.
 *
 * @param failureRate the share of requests, from 0 to 1, that get {@code failureStatus}
 * @param rateLimit the requests a second beyond which 429 is answered; 0 for no limit
 */
public record Behaviour(
        int delayMillis, double failureRate, int failureStatus, int rateLimit, int tokenLifetimeSeconds) {
    public static final Behaviour HEALTHY = new Behaviour(0, 0, 503, 0, 3600);

    /** A copy with the fields that {@code changes} has. */
    public Behaviour with(Fields changes) {
        changes.only("delayMillis", "failureRate", "failureStatus", "rateLimit", "tokenLifetimeSeconds");
        double rate = changes.has("failureRate") ? changes.number("failureRate") : failureRate;
        if (rate < 0 || rate > 1) {
            throw changes.bad("failureRate", "must be from 0 to 1");
        }
        return new Behaviour(
                changes.integer("delayMillis", 0, 3_600_000, delayMillis),
                rate,
                changes.integer("failureStatus", 300, 599, failureStatus),
                changes.integer("rateLimit", 0, 1_000_000, rateLimit),
                changes.integer("tokenLifetimeSeconds", 1, 31_536_000, tokenLifetimeSeconds));
    }

    public Behaviour slow(Duration delay) {
        return with(Fields.of(Json.object().put("delayMillis", delay.toMillis())));
    }

    public Behaviour failing(double rate, int status) {
        return with(Fields.of(Json.object().put("failureRate", rate).put("failureStatus", status)));
    }

    public Behaviour limitedTo(int requestsPerSecond) {
        return with(Fields.of(Json.object().put("rateLimit", requestsPerSecond)));
    }

    public Behaviour withTokenLifetime(Duration lifetime) {
        return with(Fields.of(Json.object().put("tokenLifetimeSeconds", lifetime.toSeconds())));
    }
}
