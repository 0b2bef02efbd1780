package dev.usher.oauth;

import dev.usher.outbound.Request;
import dev.usher.outbound.Response;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** One call to a token endpoint, with its secrets masked. It has a response, an error, or both. */
public record TokenCall(
        Instant at,
        Request request,
        @Nullable Response response,
        @Nullable String error) {}
