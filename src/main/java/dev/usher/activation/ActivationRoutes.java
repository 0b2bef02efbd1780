package dev.usher.activation;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.activation.Activation.State;
import dev.usher.db.Database;
import dev.usher.http.Call;
import dev.usher.http.Page;
import dev.usher.http.Reply;
import dev.usher.http.Role;
import dev.usher.http.Routes;
import dev.usher.identity.Graph;
import dev.usher.identity.Graphs;
import dev.usher.json.BadInput;
import dev.usher.xdm.Identity;
import dev.usher.xdm.IdentityMap;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Activations, on Usher's routes. */
public record ActivationRoutes(
        Database database, Connections connections, Activator activator, ActivationViews views, Rehearsal rehearsal) {
    private static final String ALL = "/admin/v1/activations";
    private static final String ONE = ALL + "/:id";

    public void mount(Routes routes) {
        Activations activations = connections.activations();
        routes.viewer()
                .get(
                        ALL,
                        call -> database.read(tx -> Reply.ok(Page.whole(activations.all().stream()
                                .map(activation -> views.view(tx, activation))
                                .toList()))))
                .get(ONE, call -> reply(200, call, activations.get(call.path("id"))))
                .get(ONE + "/held", this::held);
        routes.marketer()
                .post(ALL, call -> reply(201, call, activator.create(call.fields())))
                .post(ALL + "/review", call -> Reply.ok(rehearsal.review(call.fields())))
                .patch(ONE, call -> reply(200, call, activator.edit(call.path("id"), call.fields())))
                .post(ONE + "/pause", call -> reply(200, call, activator.pause(call.path("id"))))
                .post(ONE + "/resume", call -> reply(200, call, activator.resume(call.path("id"))))
                .post(
                        ONE + "/backfill",
                        call -> reply(
                                202,
                                call,
                                activator.backfill(
                                        call.path("id"),
                                        call.fieldsOrEmpty().only("resend").flag("resend", false))))
                .post(
                        ONE + "/reconnect",
                        call -> Reply.ok(Map.of(
                                "authorizationUrl",
                                connections
                                        .accounts()
                                        .authorizationUrl(
                                                activations.get(call.path("id")).id()))))
                .delete(ONE, this::delete);
        routes.admin()
                .post(ONE + "/rebuilt", call -> reply(200, call, activator.rebuilt(call.path("id"))))
                .post("/admin/v1/restored", call -> {
                    database.run(tx -> Restores.record(tx, connections.clock().instant()));
                    return Reply.empty(204);
                });
    }

    /** The default's 204 has no body, so its warning is in headers. */
    private Reply delete(Call call) {
        String id = call.path("id");
        String asked = call.query("sendExits")
                .orElseGet(() -> String.valueOf(call.fieldsOrEmpty().flag("sendExits", false)));
        if (!asked.matches("(?i)true|false")) {
            throw new BadInput("sendExits", "must be true or false");
        }
        if (Boolean.parseBoolean(asked)) {
            return reply(202, call, activator.close(id));
        }
        long people = activator.countMembers(id);
        activator.delete(id);
        Reply deleted = Reply.empty(204).with("Usher-People-Remaining", String.valueOf(people));
        return people == 0
                ? deleted
                : deleted.with(
                        "Warning",
                        "299 usher \""
                                + LeftBehind.warning(
                                        people,
                                        "at the destination",
                                        "Deleting with sendExits=true removes them first.")
                                + "\"");
    }

    /** Whoever opens the link decides which account gets the profiles, so a viewer is not given one. */
    private Reply reply(int status, Call call, Activation activation) {
        ObjectNode view = database.read(tx -> views.view(tx, activation));
        boolean unconnected =
                activation.state() == State.AWAITING_AUTHORIZATION || activation.state() == State.RECONNECT;
        if (unconnected && call.hasRole(Role.MARKETER) && connections.accounts().connectsByBrowser(activation.id())) {
            view.put("authorizationUrl", connections.accounts().authorizationUrl(activation.id()));
        }
        return Reply.json(status, view);
    }

    private Reply held(Call call) {
        record Held(
                long profileId,
                ObjectNode identityMap,
                Instant since,
                @Nullable String reason) {}
        Outbox outbox =
                new Outbox(connections.activations().get(call.path("id")).id());
        List<Held> held = database.read(tx -> {
            List<Outbox.Entry> entries =
                    outbox.held(tx, call.queryNumber("after", 0, Long.MAX_VALUE, 0), call.limit() + 1);
            Map<Long, List<Identity>> identities =
                    Graphs.withIds(
                                    tx,
                                    entries.stream()
                                            .map(Outbox.Entry::profileId)
                                            .toList())
                            .stream()
                            .collect(Collectors.toMap(Graph::profileId, Graph::identities));
            return entries.stream()
                    .map(entry -> new Held(
                            entry.profileId(),
                            IdentityMap.write(
                                    identities.getOrDefault(entry.profileId(), List.of()),
                                    connections.reader().namespaces()::spelling),
                            entry.since(),
                            entry.reason()))
                    .toList();
        });
        return Reply.ok(Page.of(held, call.limit(), one -> String.valueOf(one.profileId())));
    }
}
