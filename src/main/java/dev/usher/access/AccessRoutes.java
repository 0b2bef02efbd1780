package dev.usher.access;

import dev.usher.access.Caller.Kind;
import dev.usher.http.Call;
import dev.usher.http.Page;
import dev.usher.http.Reply;
import dev.usher.http.Routes;

/** Users, tokens and the audit log, for admins. */
record AccessRoutes(Callers callers, Audit audit) {
    private static final String USERS = "/admin/v1/users";
    private static final String TOKENS = "/admin/v1/tokens";

    void mount(Routes routes) {
        routes.admin()
                .get(USERS, call -> list(Kind.USER))
                .post(
                        USERS,
                        call -> Reply.json(
                                201, callers.createUser(call.fields()).view()))
                .patch(
                        USERS + "/:id",
                        call -> Reply.ok(callers.updateUser(call.path("id"), call.fields())
                                .view()))
                .post(
                        USERS + "/:id/sign-out",
                        call -> Reply.ok(callers.signOut(call.path("id")).view()))
                .delete(USERS + "/:id", call -> delete(call, Kind.USER))
                .get(TOKENS, call -> list(Kind.TOKEN))
                .post(TOKENS, this::createToken)
                .delete(TOKENS + "/:id", call -> delete(call, Kind.TOKEN))
                .get("/admin/v1/audit", call -> Reply.ok(audit.page(call)));
    }

    private Reply list(Kind kind) {
        return Reply.ok(Page.whole(callers.all(kind).stream().map(Caller::view).toList()));
    }

    private Reply createToken(Call call) {
        Callers.Issued issued = callers.createToken(call.fields());
        return Reply.json(201, issued.token().view().put("token", issued.secret()))
                .with("Cache-Control", "no-store");
    }

    private Reply delete(Call call, Kind kind) {
        Audit.describe(call, callers.delete(kind, call.path("id")).name());
        return Reply.empty(204);
    }
}
