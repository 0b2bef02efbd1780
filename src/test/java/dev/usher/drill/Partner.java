package dev.usher.drill;

import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import com.github.tomakehurst.wiremock.client.WireMock;
import com.github.tomakehurst.wiremock.verification.LoggedRequest;
import dev.usher.testing.Client;
import dev.usher.testing.Hook;
import dev.usher.testing.Receiver;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** Two endpoints, one behind OAuth2, that record what arrives. They act on a request even when they then hang or reset. */
final class Partner implements AutoCloseable {
    static final List<String> ENDPOINTS = List.of("/open", "/protected");

    private static final String MAPPINGS = """
            [{"source": "identityMap.ECID", "target": "identityMap.ECID"},
             {"source": "identityMap.CRMID", "target": "identityMap.CRMID"},
             {"source": "identityMap.Email", "target": "identityMap.Email_LC_SHA256"},
             {"source": "identityMap.Email_LC_SHA256", "target": "identityMap.Email_LC_SHA256"},
             {"source": "attributes.home", "target": "identityMap.Email_LC_SHA256"},
             {"source": "identityMap.Phone", "target": "identityMap.Phone_SHA256_E.164"},
             {"source": "identityMap.Phone_SHA256", "target": "identityMap.Phone_SHA256_E.164"}]""";

    private final Receiver receiver = new Receiver();
    private final List<Arrival> arrivals = Collections.synchronizedList(new ArrayList<>());
    private final AtomicInteger issued = new AtomicInteger();
    private volatile int revokedUpTo;
    private volatile Mood mood = Mood.WELL;

    enum Mood {
        WELL,
        HANGING,
        RESETTING,
        THROTTLING
    }

    record Arrival(String endpoint, String webhookId, String body) {}

    Partner() {
        receiver.answer(this::answer);
    }

    List<Hook> activate(Supplier<Client> admin, String audienceId, String suppressionId) {
        List<Hook> hooks = ENDPOINTS.stream()
                .map(path -> new Hook(admin, receiver.url() + path)
                        .destination(
                                "{'identityNamespaces':{'ECID':{},'CRMID':{},'Email_LC_SHA256':{'acceptsAttributes':true},'Phone_SHA256_E.164':{}}}")
                        .with("{'limits':{'timeoutSeconds':%d}}", Rig.TIMEOUT_SECONDS)
                        .with("{'suppressionAudienceIds':['%s'],'mappings':%s}", suppressionId, MAPPINGS))
                .toList();
        hooks.get(1)
                .auth(
                        "{'authType':'OAUTH2','grant':'OAUTH2_CLIENT_CREDENTIALS','accessTokenUrl':'%s/token','clientId':'drill','clientSecret':'drill-secret'}",
                        receiver.url());
        hooks.forEach(hook -> hook.activate(audienceId));
        return hooks;
    }

    private ResponseDefinitionBuilder answer(LoggedRequest request) {
        if (request.getUrl().equals("/token")) {
            return WireMock.okJson("{\"access_token\":\"token-" + issued.incrementAndGet()
                    + "\",\"token_type\":\"Bearer\",\"expires_in\":3600}");
        }
        if (request.getUrl().equals("/protected")
                && Integer.parseInt(request.getHeader("Authorization").replaceAll("\\D", "")) <= revokedUpTo) {
            return WireMock.unauthorized();
        }
        Mood now = mood;
        if (now == Mood.THROTTLING) {
            return WireMock.status(429).withHeader("Retry-After", "2");
        }
        arrivals.add(new Arrival(request.getUrl(), request.getHeader("webhook-id"), request.getBodyAsString()));
        return switch (now) {
            case HANGING -> WireMock.ok().withFixedDelay((Rig.TIMEOUT_SECONDS + 2) * 1000);
            case RESETTING ->
                WireMock.aResponse().withFault(com.github.tomakehurst.wiremock.http.Fault.CONNECTION_RESET_BY_PEER);
            default -> WireMock.ok();
        };
    }

    void misbehave(Mood bad) {
        mood = bad;
        Fault.last(Duration.ofSeconds(2));
        mood = Mood.WELL;
    }

    void revokeTokens() {
        revokedUpTo = issued.get();
    }

    /** In the order they came. */
    List<Arrival> arrivals() {
        return List.copyOf(arrivals);
    }

    @Override
    public void close() {
        receiver.close();
    }
}
