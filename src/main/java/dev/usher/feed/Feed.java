package dev.usher.feed;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.delivery.Batch;
import dev.usher.delivery.Item;
import dev.usher.delivery.Limits;
import dev.usher.delivery.Signing;
import dev.usher.delivery.Target;
import dev.usher.destination.Rendered;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.oauth.Authorized;
import dev.usher.outbound.Header;
import dev.usher.outbound.HttpUrl;
import dev.usher.outbound.Redactor;
import dev.usher.outbound.Request;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where one datastream's events go.
 *
 * @param headers each value is treated as a secret
 * @param pausedBecause null while it runs
 */
record Feed(
        String datastreamId,
        long edition,
        String url,
        Map<String, String> headers,
        List<String> signingSecrets,
        @Nullable String pausedBecause)
        implements Target {
    private static final int MAX_HEADERS = 20;
    private static final Pattern HEADER_NAME = Pattern.compile(
            "(?i)(?!(host|connection|upgrade|expect|content-length|transfer-encoding|webhook-.*)$)[a-z0-9_-]{1,128}");
    private static final Pattern HEADER_VALUE = Pattern.compile("[ -~]{1,8192}");

    static Feed parse(String datastreamId, long edition, Fields given) {
        given.only("url", "headers", "signingSecret");
        HttpUrl.parse(given.text("url"), given.pathOf("url"));
        List<String> signing = given.optionalText("signingSecret").stream().toList();
        signing.forEach(secret -> Signing.check(secret, given.pathOf("signingSecret")));
        return new Feed(
                datastreamId, edition, given.text("url"), headers(given.objectOrEmpty("headers")), signing, null);
    }

    private static Map<String, String> headers(Fields given) {
        if (given.names().size() > MAX_HEADERS) {
            throw new BadInput(given.path(), "may hold up to " + MAX_HEADERS + " headers");
        }
        Map<String, String> headers = new LinkedHashMap<>();
        for (String name : given.names()) {
            if (!HEADER_NAME.matcher(name).matches()) {
                throw given.bad(name, "is not a header that a feed may set");
            }
            if (!HEADER_VALUE.matcher(given.text(name)).matches()
                    || given.text(name).equals(Redactor.MASK)) {
                throw given.bad(name, "must be the header's own value, in up to 8192 printable ASCII characters");
            }
            headers.put(name, given.text(name));
        }
        return headers;
    }

    Feed paused(String reason) {
        return new Feed(datastreamId, edition, url, headers, signingSecrets, reason);
    }

    /** Without a body. */
    Request request() {
        Request request = new Request("POST", url, List.of(new Header("Content-Type", "application/json")), "");
        for (Map.Entry<String, String> header : headers.entrySet()) {
            request = request.with(header.getKey(), header.getValue());
        }
        return request;
    }

    @Override
    public Limits limits() {
        return Limits.DEFAULT;
    }

    @Override
    public Rendered render(Batch batch, Instant now) {
        ObjectNode body = Json.object().put("datastreamId", datastreamId);
        body.putArray("events").addAll(batch.items().stream().map(Item::content).toList());
        return new Rendered(new Request("POST", url, request().headers(), Json.write(body)), List.of());
    }

    @Override
    public List<String> secrets() {
        return Stream.concat(headers.values().stream(), signingSecrets.stream()).toList();
    }

    @Override
    public Future<Authorized> authorize(Request request) {
        return Future.succeededFuture(new Authorized(request, null, List.of(), List.of()));
    }

    @Override
    public Future<Optional<Authorized>> renew(Request request, Authorized rejected) {
        return Future.succeededFuture(Optional.empty());
    }

    @Override
    public boolean usesOAuth2() {
        return false;
    }

    @Override
    public String toString() {
        return "Feed[" + datastreamId + "]";
    }
}
