package dev.usher.mock;

import static dev.usher.mock.Answers.error;
import static dev.usher.mock.Answers.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import com.github.tomakehurst.wiremock.extension.Extension;
import com.github.tomakehurst.wiremock.extension.ResponseDefinitionTransformerV2;
import com.github.tomakehurst.wiremock.http.QueryParameter;
import com.github.tomakehurst.wiremock.http.ResponseDefinition;
import com.github.tomakehurst.wiremock.stubbing.ServeEvent;
import com.github.tomakehurst.wiremock.verification.LoggedRequest;
import dev.usher.access.Secrets;
import dev.usher.json.Json;
import dev.usher.xdm.Sha256;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * An OAuth2 provider, as three transformers that stubs name. It reads the messages itself, so it is a check on the
 * library that writes them. The client and the user that it knows are the token stub's parameters.
 */
final class Provider {
    private static final Duration CODE_LIFETIME = Duration.ofMinutes(10);
    private static final int MAX_REMEMBERED = 100_000;

    private final Clock clock;
    private final Supplier<Behaviour> behaviour;
    private final Map<String, Code> codes = bounded();
    private final Map<String, Instant> accessTokens = bounded();
    private final Map<String, Boolean> refreshTokens = bounded();

    private record Code(String redirectUri, String challenge, String challengeMethod, Instant expiresAt) {}

    private record Named(String name, Function<ServeEvent, ResponseDefinition> answer)
            implements ResponseDefinitionTransformerV2 {
        @Override
        public String getName() {
            return name;
        }

        @Override
        public boolean applyGlobally() {
            return false;
        }

        @Override
        public ResponseDefinition transform(ServeEvent event) {
            return answer.apply(event);
        }
    }

    Provider(Clock clock, Supplier<Behaviour> behaviour) {
        this.clock = clock;
        this.behaviour = behaviour;
    }

    private static <V> Map<String, V> bounded() {
        return Caffeine.newBuilder()
                .maximumSize(MAX_REMEMBERED)
                .<String, V>build()
                .asMap();
    }

    Extension[] transformers() {
        return new Extension[] {
            new Named("oauth-authorize", event -> authorize(event).build()),
            new Named("oauth-token", event -> token(event).build()),
            new Named("require-token", this::requireToken)
        };
    }

    void revokeAccessTokens() {
        accessTokens.clear();
    }

    void revokeGrants() {
        accessTokens.clear();
        refreshTokens.clear();
    }

    private static String setting(ServeEvent event, String name) {
        return event.getTransformerParameters().getString(name, "");
    }

    private ResponseDefinitionBuilder authorize(ServeEvent event) {
        UnaryOperator<String> query = name -> {
            QueryParameter parameter = event.getRequest().queryParameter(name);
            return parameter != null && parameter.isPresent() ? parameter.firstValue() : "";
        };
        String redirect = query.apply("redirect_uri");
        if (!query.apply("client_id").equals(setting(event, "clientId"))) {
            return error(400, "invalid_client", "Unknown client_id");
        } else if (!query.apply("response_type").equals("code") || !redirect.matches("https?://[\\x21-\\x7e]+")) {
            return error(400, "invalid_request", "Send response_type=code and a redirect_uri");
        }
        String code = Secrets.newToken();
        Instant expiry = clock.instant().plus(CODE_LIFETIME);
        codes.put(
                code, new Code(redirect, query.apply("code_challenge"), query.apply("code_challenge_method"), expiry));
        String back = redirect + (redirect.contains("?") ? "&" : "?") + "code=" + code + "&state="
                + URLEncoder.encode(query.apply("state"), UTF_8);
        return new ResponseDefinitionBuilder().withStatus(302).withHeader("Location", back);
    }

    private ResponseDefinitionBuilder token(ServeEvent event) {
        Map<String, String> form;
        try {
            form = formOf(event.getRequest());
        } catch (IllegalArgumentException e) {
            return error(400, "invalid_request", "The form or the Authorization header is malformed");
        }
        BiPredicate<String, String> matches =
                (field, name) -> setting(event, name).equals(form.get(field));
        if (!matches.test("client_id", "clientId") || !matches.test("client_secret", "clientSecret")) {
            return error(401, "invalid_client", "Unknown client or wrong secret");
        }
        return switch (form.getOrDefault("grant_type", "")) {
            case "client_credentials" -> issue(false);
            case "password" ->
                issueIf(
                        matches.test("username", "username") && matches.test("password", "password"),
                        "Wrong user or password");
            case "authorization_code" ->
                issueIf(redeem(form), "The code is unknown, used or expired, or its PKCE check failed");
            case "refresh_token" ->
                issueIf(
                        refreshTokens.remove(form.getOrDefault("refresh_token", "")) != null,
                        "The refresh token is used or revoked");
            default -> error(400, "unsupported_grant_type", "Unknown grant_type");
        };
    }

    /** The form's fields, with a client that came as HTTP Basic among them. */
    private static Map<String, String> formOf(LoggedRequest request) {
        Map<String, String> form = new HashMap<>();
        for (String pair : request.getBodyAsString().split("&")) {
            String[] parts = pair.split("=", 2);
            form.put(URLDecoder.decode(parts[0], UTF_8), parts.length < 2 ? "" : URLDecoder.decode(parts[1], UTF_8));
        }
        String[] client = new String(Base64.getDecoder().decode(proofOf(request, "Basic ")), UTF_8).split(":", 2);
        if (client.length == 2) {
            form.put("client_id", URLDecoder.decode(client[0], UTF_8));
            form.put("client_secret", URLDecoder.decode(client[1], UTF_8));
        }
        return form;
    }

    private static String proofOf(LoggedRequest request, String scheme) {
        String header = requireNonNullElse(request.getHeader("Authorization"), "");
        return header.regionMatches(true, 0, scheme, 0, scheme.length()) ? header.substring(scheme.length()) : "";
    }

    private boolean redeem(Map<String, String> form) {
        Code code = codes.remove(form.getOrDefault("code", ""));
        if (code == null
                || !clock.instant().isBefore(code.expiresAt)
                || !code.redirectUri.equals(form.get("redirect_uri"))) {
            return false;
        }
        String verifier = form.getOrDefault("code_verifier", "");
        return code.challenge.equals(
                code.challengeMethod.equals("S256")
                        ? Base64.getUrlEncoder()
                                .withoutPadding()
                                .encodeToString(HexFormat.of().parseHex(Sha256.hex(verifier)))
                        : verifier);
    }

    private ResponseDefinitionBuilder issueIf(boolean granted, String otherwise) {
        return granted ? issue(true) : error(400, "invalid_grant", otherwise);
    }

    private ResponseDefinitionBuilder issue(boolean refreshable) {
        int lifetime = behaviour.get().tokenLifetimeSeconds();
        String access = "mock-access-" + Secrets.newToken();
        accessTokens.put(access, clock.instant().plusSeconds(lifetime));
        ObjectNode body = Json.object()
                .put("access_token", access)
                .put("token_type", "Bearer")
                .put("expires_in", lifetime);
        if (refreshable) {
            String refresh = "mock-refresh-" + Secrets.newToken();
            refreshTokens.put(refresh, true);
            body.put("refresh_token", refresh);
        }
        return json(200, body).withHeader("Cache-Control", "no-store");
    }

    private ResponseDefinition requireToken(ServeEvent event) {
        Instant expiry = accessTokens.get(proofOf(event.getRequest(), "Bearer "));
        return expiry != null && clock.instant().isBefore(expiry)
                ? event.getResponseDefinition()
                : error(401, "invalid_token", "The access token is missing, expired or revoked")
                        .withHeader("WWW-Authenticate", "Bearer error=\"invalid_token\"")
                        .build();
    }
}
