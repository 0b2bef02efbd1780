package dev.usher.delivery;

import dev.usher.oauth.TokenCall;
import dev.usher.outbound.Request;
import dev.usher.outbound.Response;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One try at a delivery, with secrets masked. The request's body is left out, since it is the same every time.
 *
 * @param request null if no token could be had, so that nothing was sent
 * @param error why there is no response
 */
public record Attempt(
        Instant startedAt,
        long durationMs,
        @Nullable Request request,
        @Nullable Response response,
        @Nullable String error,
        List<TokenCall> tokenCalls) {

    boolean succeeded() {
        return response != null && response.status() / 100 == 2;
    }

    public Attempt withBody(String body) {
        return request == null
                ? this
                : new Attempt(
                        startedAt,
                        durationMs,
                        new Request(request.method(), request.url(), request.headers(), body),
                        response,
                        error,
                        tokenCalls);
    }

    /** Keeps only what cannot name a viewer. */
    Attempt erased() {
        return new Attempt(
                startedAt,
                durationMs,
                null,
                response == null ? null : new Response(response.status(), List.of(), "", false),
                error == null ? null : "Failed.",
                tokenCalls);
    }
}
