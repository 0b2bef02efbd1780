package dev.usher.oauth;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a token endpoint gave.
 *
 * @param issuer a digest of the endpoint, client and scopes; under other settings the tokens do not count
 * @param values {@code accessToken}, and {@code refreshToken} or others if there are any
 */
record Tokens(
        String issuer,
        Map<String, String> values,
        Instant issuedAt,
        @Nullable Instant expiresAt) {
    private static final Duration MAX_LEAD = Duration.ofSeconds(60);

    String accessToken() {
        return requireNonNull(values.get("accessToken"));
    }

    boolean isValidAt(Instant now) {
        return expiresAt == null || now.isBefore(expiresAt);
    }

    /** Renewal is due a minute before expiry, or in the last fifth of a short life. */
    boolean isDueAt(Instant now) {
        return expiresAt != null
                && !isValidAt(now.plus(Collections.min(
                        List.of(MAX_LEAD, Duration.between(issuedAt, expiresAt).dividedBy(5)))));
    }

    @Override
    public String toString() {
        return "Tokens[until " + expiresAt + "]";
    }
}
