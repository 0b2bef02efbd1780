package dev.usher.access;

import dev.usher.db.Database;
import dev.usher.http.Call;
import dev.usher.http.Endpoint;
import dev.usher.http.Gate;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.http.Role;
import dev.usher.http.Routes;
import java.time.Clock;
import java.util.Optional;

/** Finds out who is calling, holds them to their role, and logs what they change. */
public final class Access implements Gate {
    private static final String CALLER = "usher.caller";

    private final Callers callers;
    private final SignIns signIns;
    private final Guesses guesses;
    private final Audit audit;
    private final Browsers browsers;

    /** @param secure whether browsers reach the server over TLS */
    public Access(Database database, Secrets secrets, String firstToken, boolean secure, Clock clock) {
        callers = new Callers(database, secrets, firstToken, clock);
        signIns = new SignIns(database, callers, clock);
        guesses = new Guesses(clock);
        audit = new Audit(database, clock);
        browsers = new Browsers(signIns, guesses, audit, secrets, secure);
    }

    public void mount(Routes routes) {
        new AccessRoutes(callers, audit).mount(routes);
        new ImsRoute(signIns, guesses).mount(routes);
    }

    @Override
    public Reply admit(Call call, Role needed, Endpoint endpoint) {
        Caller caller = identify(call)
                .orElseThrow(
                        () -> new Problem(
                                401,
                                "Send a valid token as \"Authorization: Bearer TOKEN\". The first one is in admin.token in the data folder."));
        call.as(caller.role()).context().put(CALLER, caller);
        if (!call.hasRole(needed)) {
            throw new Problem(
                    403,
                    "This needs the " + needed.word() + " role, and yours is "
                            + caller.role().word() + ". An admin can change that under Settings, Access.");
        }
        Reply reply = endpoint.answer(call);
        audit.recordIfChange(call, needed, caller, reply);
        return reply;
    }

    private Optional<Caller> identify(Call call) {
        Optional<String> token = call.header("Authorization")
                .filter(header -> header.regionMatches(true, 0, "Bearer ", 0, 7))
                .map(header -> header.substring(7).strip());
        if (token.isPresent()) {
            return callers.withToken(token.get()).or(() -> signIns.find(SignIns.Use.BEARER, token.get()));
        }
        return Browsers.isConsole(call) ? browsers.caller(call) : Optional.empty();
    }

    /** Empty on an open route. */
    public static Optional<Caller> callerOf(Call call) {
        return Optional.ofNullable(call.context().get(CALLER));
    }

    public Callers callers() {
        return callers;
    }

    public Browsers browsers() {
        return browsers;
    }

    public Audit audit() {
        return audit;
    }
}
