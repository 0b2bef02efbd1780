package dev.usher.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.usher.access.SignIns.Use;
import dev.usher.http.Call;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import io.vertx.core.http.Cookie;
import io.vertx.core.http.CookieSameSite;
import io.vertx.core.http.HttpMethod;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.Optional;

/** Signing a browser in to the console: its cookie, and the token that shows a change came from one of our pages. */
public final class Browsers {
    public static final String CONSOLE = "/console";
    private static final String CSRF_HEADER = "X-CSRF-Token";
    private static final Duration LINK_LIFETIME = Duration.ofHours(1);

    private final SignIns signIns;
    private final Guesses guesses;
    private final Audit audit;
    private final Secrets secrets;
    private final boolean secure;
    private final String cookieName;

    Browsers(SignIns signIns, Guesses guesses, Audit audit, Secrets secrets, boolean secure) {
        this.signIns = signIns;
        this.guesses = guesses;
        this.audit = audit;
        this.secrets = secrets;
        this.secure = secure;
        // Cookies ignore ports, so two servers on one host need two names.
        cookieName = "usher_" + secrets.sign("cookie-name", "").substring(0, 8);
    }

    public static boolean isConsole(Call call) {
        return call.context().normalizedPath().startsWith(CONSOLE);
    }

    public Optional<Caller> withPassword(Call call, String name, String password) {
        return guesses.attempt(call, name, () -> signIns.callers().withPassword(name, password));
    }

    public Optional<Caller> withToken(Call call, String token) {
        return guesses.attempt(call, null, () -> signIns.callers().withToken(token.strip()));
    }

    /** Stands for the first admin token for an hour. Using it does not use it up, as link previewers open links too. */
    public String newLinkCode() {
        return linkCode(signIns.clock().instant().plus(LINK_LIFETIME).getEpochSecond());
    }

    private String linkCode(long expiry) {
        return expiry + "-"
                + secrets.sign("sign-in-link", signIns.callers().first().id() + expiry);
    }

    public Optional<Caller> withLinkCode(Call call, String code) {
        long expiry = code.matches("\\d{1,12}-.*") ? Long.parseLong(code.substring(0, code.indexOf('-'))) : 0;
        return guesses.attempt(
                call,
                null,
                () -> Optional.of(signIns.callers().first())
                        .filter(first -> signIns.clock().instant().getEpochSecond() < expiry
                                && MessageDigest.isEqual(linkCode(expiry).getBytes(UTF_8), code.getBytes(UTF_8))));
    }

    /** Adds a new sign-in's cookie to the reply. */
    public Reply signIn(Call call, Caller caller, Reply reply) {
        audit.record(call, caller, "Signed in");
        return reply.with("Set-Cookie", cookie(signIns.start(Use.COOKIE, caller), SignIns.LIFETIME));
    }

    public Reply signOut(Call call, Reply reply) {
        secret(call).ifPresent(secret -> signIns.end(Use.COOKIE, secret));
        return reply.with("Set-Cookie", cookie("", Duration.ZERO));
    }

    /** Lax, since a browser must still be signed in when an OAuth2 provider sends it back. */
    private String cookie(String value, Duration lifetime) {
        return Cookie.cookie(cookieName, value)
                .setPath(CONSOLE)
                .setMaxAge(lifetime.toSeconds())
                .setHttpOnly(true)
                .setSecure(secure)
                .setSameSite(CookieSameSite.LAX)
                .encode();
    }

    public String csrfToken(Call call) {
        return secret(call).map(secret -> secrets.sign("csrf", secret)).orElse("");
    }

    /** Refuses any method but GET that lacks the page's token. */
    Optional<Caller> caller(Call call) {
        return secret(call)
                .flatMap(secret -> signIns.find(Use.COOKIE, secret).map(caller -> {
                    if (!call.context().request().method().equals(HttpMethod.GET)
                            && !secrets.verify(
                                    "csrf", secret, call.header(CSRF_HEADER).orElse(""))) {
                        throw new Problem(
                                403,
                                "This page belongs to an earlier sign-in, or to another site. Reload it and try again.");
                    }
                    return caller;
                }));
    }

    private Optional<String> secret(Call call) {
        return Optional.ofNullable(call.context().request().getCookie(cookieName))
                .map(Cookie::getValue);
    }
}
