package dev.usher.console.activations;

import dev.usher.access.Audit;
import dev.usher.activation.Activator;
import dev.usher.activation.TestingRoutes;
import dev.usher.console.Done;
import dev.usher.console.Pages;
import dev.usher.http.Call;
import dev.usher.http.Reply;
import dev.usher.http.Routes;

/** The buttons of an activation's page. */
public record ActivationActions(Pages pages, Activator activator, TestingRoutes testing) {
    private static final String PATH = ActivationPages.PATH + "/:id";

    public void mount(Routes routes) {
        routes.marketer()
                .post(
                        PATH + "/pause",
                        call -> Done.reload(
                                call,
                                "Paused "
                                        + activator
                                                .pause(call.path("id"))
                                                .settings()
                                                .name()))
                .post(
                        PATH + "/resume",
                        call -> Done.reload(
                                call,
                                "Resumed "
                                        + activator
                                                .resume(call.path("id"))
                                                .settings()
                                                .name()))
                .post(
                        PATH + "/resend",
                        call -> Done.reload(
                                call,
                                "Queued every member for "
                                        + activator
                                                .backfill(call.path("id"), true)
                                                .settings()
                                                .name()))
                .post(PATH + "/reconnect", this::reconnect)
                .post(PATH + "/test", this::test)
                .post(
                        PATH + "/close",
                        call -> Done.goTo(
                                call,
                                ActivationPages.PATH,
                                "Sending exits, then deleting "
                                        + activator
                                                .close(call.path("id"))
                                                .settings()
                                                .name()))
                .post(PATH + "/delete", this::delete);
        routes.admin()
                .post(
                        PATH + "/rebuilt",
                        call -> Done.reload(
                                call,
                                "Marked as rebuilt: "
                                        + activator
                                                .rebuilt(call.path("id"))
                                                .settings()
                                                .name()));
    }

    private String name(Call call) {
        return testing.connections()
                .activations()
                .get(call.path("id"))
                .settings()
                .name();
    }

    private Reply reconnect(Call call) {
        Audit.describe(call, "Asked to connect " + name(call));
        return Reply.empty(204)
                .with("HX-Redirect", testing.connections().accounts().authorizationUrl(call.path("id")));
    }

    private Reply test(Call call) {
        Audit.describe(call, "Sent a test to " + name(call));
        return pages.view(call, "activations/test")
                .with("name", name(call))
                .with("results", testing.send(call.path("id"), testing.sample(call.path("id"))))
                .reply();
    }

    private Reply delete(Call call) {
        String name = name(call);
        long people = activator.countMembers(call.path("id"));
        activator.delete(call.path("id"));
        return Done.goTo(
                call,
                ActivationPages.PATH,
                "Deleted the activation " + name
                        + (people == 0 ? "" : ". People who remain at the destination: " + people));
    }
}
