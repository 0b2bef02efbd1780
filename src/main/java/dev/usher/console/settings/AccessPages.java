package dev.usher.console.settings;

import dev.usher.access.Access;
import dev.usher.access.Audit;
import dev.usher.access.Caller;
import dev.usher.access.Caller.Kind;
import dev.usher.access.Callers;
import dev.usher.console.Done;
import dev.usher.console.Links;
import dev.usher.console.Pages;
import dev.usher.http.Call;
import dev.usher.http.Form;
import dev.usher.http.Page;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;

/** Users, tokens and the audit log for admins, and a user's own password. */
public record AccessPages(Pages pages, Access access) {
    private static final String SETTINGS = "/console/settings";
    private static final String USERS = SETTINGS + "/users";
    private static final String TOKENS = SETTINGS + "/tokens";

    public void mount(Routes routes) {
        Callers callers = access.callers();
        routes.viewer()
                .get(
                        SETTINGS + "/own-password",
                        call -> pages.view(call, "settings/password").reply())
                .post(SETTINGS + "/own-password", this::changeOwnPassword);
        routes.admin()
                .get(
                        SETTINGS + "/access",
                        call -> pages.view(call, "settings/access")
                                .with("users", callers.all(Kind.USER))
                                .with("tokens", callers.all(Kind.TOKEN))
                                .reply())
                .get(SETTINGS + "/audit", this::audit)
                .post(
                        USERS,
                        call -> Done.reload(
                                call,
                                "Added the user "
                                        + described(
                                                callers.createUser(Form.of(call).fields("name", "role", "password")))))
                .post(
                        USERS + "/:id",
                        call -> Done.reload(
                                call,
                                "Changed the user "
                                        + described(callers.updateUser(
                                                call.path("id"), Form.of(call).fields("role", "password")))))
                .post(
                        USERS + "/:id/sign-out",
                        call -> Done.reload(
                                call,
                                "Signed out " + callers.signOut(call.path("id")).name() + " everywhere"))
                .post(
                        USERS + "/:id/delete",
                        call -> Done.reload(
                                call,
                                "Removed the user "
                                        + callers.delete(Kind.USER, call.path("id"))
                                                .name()))
                .post(TOKENS, this::createToken)
                .post(
                        TOKENS + "/:id/delete",
                        call -> Done.reload(
                                call,
                                "Revoked the token "
                                        + callers.delete(Kind.TOKEN, call.path("id"))
                                                .name()));
    }

    private static String described(Caller caller) {
        return caller.name() + " (" + caller.role().word() + ")";
    }

    private Reply createToken(Call call) {
        Callers.Issued issued = access.callers().createToken(Form.of(call).fields("name", "role"));
        Audit.describe(call, "Created the token " + described(issued.token()));
        return pages.view(call, "settings/token").with("issued", issued).reply();
    }

    private Reply audit(Call call) {
        Page<Audit.Entry> page = access.audit().page(call);
        return pages.view(call, "settings/audit")
                .with("entries", page.items())
                .with("paging", Links.paging(call, page))
                .reply();
    }

    /** A new password ends every sign-in, so this browser is given a new one. */
    private Reply changeOwnPassword(Call call) {
        Form form = Form.of(call);
        Caller user = Access.callerOf(call)
                .filter(caller -> caller.kind() == Kind.USER)
                .orElseThrow(() -> new BadInput("You are signed in with a token, which has no password."));
        if (access.browsers()
                .withPassword(call, user.name(), form.text("current"))
                .isEmpty()) {
            throw new BadInput("current", "is not right");
        }
        access.callers().updateUser(user.id(), Fields.of(Json.object().put("password", form.text("password"))));
        return access.browsers().signIn(call, user, Done.reload(call, "Changed the password of " + user.name()));
    }
}
