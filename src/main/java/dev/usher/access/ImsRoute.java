package dev.usher.access;

import dev.usher.http.Call;
import dev.usher.http.Form;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.json.Json;
import java.util.function.UnaryOperator;

/** Adobe's token route, so that scripts written for it run unchanged: a named token is a client's secret. */
record ImsRoute(SignIns signIns, Guesses guesses) {
    private static final int BODY_LIMIT = 16 * 1024;

    void mount(Routes routes) {
        routes.open()
                .withBodyLimit(BODY_LIMIT)
                .post("/ims/token/v3", call -> exchange(call).with("Cache-Control", "no-store"));
    }

    private Reply exchange(Call call) {
        Form form = Form.of(call);
        UnaryOperator<String> parameter =
                name -> form.optional(name).or(() -> call.query(name)).orElse("");
        if (!parameter.apply("grant_type").equals("client_credentials")) {
            return refusal(400, "unsupported_grant_type", "Send a form with grant_type=client_credentials.");
        }
        String clientId = parameter.apply("client_id");
        Callers callers = signIns.callers();
        return guesses.attempt(
                        call,
                        null,
                        () -> callers.withToken(parameter.apply("client_secret"))
                                .filter(token -> token.equals(callers.first())
                                        || token.id().equals(clientId)
                                        || token.name().equals(clientId)))
                .map(token -> Reply.ok(Json.object()
                        .put("access_token", signIns.start(SignIns.Use.BEARER, token))
                        .put("token_type", "bearer")
                        .put("expires_in", SignIns.LIFETIME.toSeconds() - 1)))
                .orElseGet(() -> refusal(
                        401, "invalid_client", "Send a token as client_secret, and its id or name as client_id."));
    }

    private static Reply refusal(int status, String error, String description) {
        return Reply.json(status, Json.object().put("error", error).put("error_description", description));
    }
}
