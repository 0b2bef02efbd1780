package dev.usher.console;

import dev.usher.access.Browsers;
import dev.usher.http.Call;
import dev.usher.http.Endpoint;
import dev.usher.http.Failures;
import dev.usher.http.Gate;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.http.Role;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;

/** Answers a browser that asks for a page with a page: the sign-in form, or the reason there is nothing to show. */
public record PageGate(Gate gate, Pages pages, Failures failures) implements Gate {
    @Override
    public Reply admit(Call call, Role needed, Endpoint endpoint) {
        HttpServerRequest request = call.context().request();
        if (!Browsers.isConsole(call)
                || !request.method().equals(HttpMethod.GET)
                || call.header("HX-Request").isPresent()) {
            return gate.admit(call, needed, endpoint);
        }
        try {
            return gate.admit(call, needed, endpoint);
        } catch (RuntimeException e) {
            Problem problem = failures.classify(e);
            return problem.status() == 401
                    ? Reply.redirect(SignInPages.PATH + "?next=" + Links.encode(request.uri()))
                    : pages.view(call, "problem").with("problem", problem).reply(problem.status());
        }
    }
}
