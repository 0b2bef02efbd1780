package dev.usher.oauth;

import dev.usher.outbound.Redactor;
import dev.usher.outbound.Request;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A request that is ready to send.
 *
 * @param secrets what a {@link Redactor} must mask in the request and its response
 * @param tokenCalls the calls made for it; empty if it used a token that another caller fetched
 */
public record Authorized(
        Request request, @Nullable String accessToken, List<String> secrets, List<TokenCall> tokenCalls) {

    @Override
    public String toString() {
        return "Authorized[" + new Redactor(secrets).mask(request) + "]";
    }
}
