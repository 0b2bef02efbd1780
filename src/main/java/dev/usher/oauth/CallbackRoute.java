package dev.usher.oauth;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.usher.http.Call;
import dev.usher.http.Endpoint;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import java.net.URLEncoder;
import java.util.Optional;
import org.apache.commons.text.StringEscapeUtils;

/** Where the provider sends the browser back. It is open: the state is the proof. */
final class CallbackRoute implements Endpoint {
    static final String PATH = "/data/core/activation/oauth/api/v1/callback";
    private static final String PAGE = """
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta name="color-scheme" content="light dark">
            <title>%1$s · Usher</title>
            <h1>%1$s</h1>
            <p>%2$s</p>
            <p><a href="/console/activations/%3$s">Go to the activation</a></p>
            </html>
            """;

    private final Accounts accounts;
    private final States states;

    CallbackRoute(Accounts accounts, States states) {
        this.accounts = accounts;
        this.states = states;
    }

    @Override
    public Reply answer(Call call) {
        States.State state = states.use(call.requiredQuery("state"));
        Optional<String> code = call.query("code").filter(text -> !text.isBlank());
        if (code.isEmpty()) {
            String said = call.query("error").orElse("no code")
                    + call.query("error_description").map(": "::concat).orElse("");
            return page(
                    400, "Not connected", "The provider answered " + said + ". Connect the activation again.", state);
        }
        try {
            accounts.connect(state, code.get());
            // A browser goes straight on to the console; a script still gets its 200.
            return page(200, "Connected", "Usher can now deliver to this destination.", state)
                    .with(
                            "Refresh",
                            "0; url=/console/activations/" + URLEncoder.encode(state.accountId(), UTF_8)
                                    + "?connected=yes");
        } catch (Problem e) {
            return page(e.status(), "Not connected", e.detail(), state);
        }
    }

    private static Reply page(int status, String title, String message, States.State state) {
        String html = PAGE.formatted(
                title, StringEscapeUtils.escapeHtml4(message), URLEncoder.encode(state.accountId(), UTF_8));
        return Reply.text(status, "text/html; charset=utf-8", html)
                .with("Content-Security-Policy", "default-src 'none'")
                .with("Cache-Control", "no-store")
                .with("Referrer-Policy", "no-referrer");
    }
}
