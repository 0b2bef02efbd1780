package dev.usher.console;

import dev.usher.access.Browsers;
import dev.usher.access.Caller;
import dev.usher.http.Call;
import dev.usher.http.Form;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Signing in, by password, token or link, and signing out. */
public record SignInPages(Pages pages, Browsers browsers) {
    static final String PATH = "/console/sign-in";
    private static final int BODY_LIMIT = 16 * 1024;

    /** Signs whoever opens it in as admin, for the next hour. */
    public static String link(String baseUrl, Browsers browsers) {
        return baseUrl.replaceFirst("/+$", "") + PATH + "?code=" + browsers.newLinkCode();
    }

    void mount(Routes routes) {
        routes.open().withBodyLimit(BODY_LIMIT).get(PATH, this::open).post(PATH, this::submit);
        routes.viewer()
                .post(
                        "/console/sign-out",
                        call -> browsers.signOut(call, Reply.empty(204).with("HX-Redirect", PATH)));
    }

    private Reply open(Call call) {
        Form empty = new Form(Map.of("next", List.of(call.query("next").orElse(""))));
        return call.query("code")
                .map(code -> enter(
                        call,
                        empty,
                        "/console/deliveries",
                        () -> browsers.withLinkCode(call, code),
                        "This link has expired. Sign in with a password or a token."))
                .orElseGet(() -> form(call, empty, null).reply());
    }

    private Reply submit(Call call) {
        if (isFromElsewhere(call)) {
            throw new Problem(403, "Sign in on Usher's own page, at " + PATH + ".");
        }
        Form form = Form.of(call);
        String next = form.text("next").matches("/console([/?][!-~]*)?") ? form.text("next") : Browsers.CONSOLE;
        return form.has("token")
                ? enter(
                        call,
                        form,
                        next,
                        () -> browsers.withToken(call, form.text("token")),
                        "That token is not valid, or was revoked.")
                : enter(
                        call,
                        form,
                        next,
                        () -> browsers.withPassword(call, form.text("name"), form.text("password")),
                        "That name and password do not match.");
    }

    /** Browsers send Sec-Fetch-Site only over TLS and on loopback; elsewhere the origin has to do. */
    private static boolean isFromElsewhere(Call call) {
        return call.header("Sec-Fetch-Site")
                .map(site -> !site.equals("same-origin"))
                .or(() -> call.header("Origin")
                        .map(origin ->
                                !origin.endsWith("://" + call.header("Host").orElse(""))))
                .orElse(false);
    }

    private Reply enter(Call call, Form form, String next, Supplier<Optional<Caller>> identify, String refusal) {
        try {
            return identify.get()
                    .map(caller ->
                            browsers.signIn(call, caller, Reply.redirect(next).with("Cache-Control", "no-store")))
                    .orElseGet(() -> form(call, form, refusal).reply(403));
        } catch (Problem throttled) {
            return form(call, form, throttled.detail()).reply(throttled.status());
        }
    }

    private Pages.View form(Call call, Form form, @Nullable String error) {
        return pages.view(call, "sign-in")
                .with("error", error)
                .with("name", form.text("name"))
                .with("byToken", form.has("token"))
                .with("next", form.text("next"));
    }
}
