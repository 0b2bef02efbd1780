package dev.usher.audience;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Database;
import dev.usher.http.AdobeLists;
import dev.usher.http.Call;
import dev.usher.http.Endpoint;
import dev.usher.http.Page;
import dev.usher.http.Patches;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.identity.Graphs;
import dev.usher.identity.Namespaces;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.pql.Rule;
import dev.usher.xdm.IdentityMap;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Audience definitions on both of Adobe's paths, and their members and sizes on Usher's. */
public record AudienceRoutes(Database database, Audiences audiences, AudienceViews views, Namespaces namespaces) {
    private static final String DEFINITIONS = "/data/core/ups/segment/definitions";
    private static final String AUDIENCES = "/data/core/ups/audiences";
    private static final Map<String, Comparator<Audience>> SORTS = Map.of(
            "name",
            Comparator.comparing(Audience::name),
            "creationTime",
            Comparator.comparing(Audience::createdAt),
            "updateTime",
            Comparator.comparing(Audience::updatedAt));

    public void mount(Routes routes) {
        mount(routes, DEFINITIONS, 200, 200);
        mount(routes, AUDIENCES, 201, 204);
        routes.viewer()
                .get(DEFINITIONS, this::definitions)
                .get(
                        AUDIENCES,
                        call -> database.read(
                                tx -> AdobeLists.children(call, sorted(call), audience -> views.view(tx, audience))))
                .post("/data/core/ups/segment/conversion", AudienceRoutes::convert)
                .get("/admin/v1/audiences/:id/members", this::members)
                .get("/admin/v1/audiences/:id/sizes", this::sizes);
    }

    private void mount(Routes routes, String path, int createdStatus, int deletedStatus) {
        Endpoint patch = call -> Reply.ok(view(
                audiences.update(call.path("id"), old -> Patches.apply(call.json(), AudienceViews.editable(old)))));
        routes.viewer()
                .get(path + "/:id", call -> Reply.ok(view(audiences.get(call.path("id")))))
                .post(
                        path + "/bulk-get",
                        call -> AdobeLists.bulk(call, id -> audiences.find(id).map(this::view)));
        routes.marketer()
                .post(path, call -> Reply.json(createdStatus, view(audiences.create(call.fields()))))
                .patch(path + "/:id", patch)
                .put(path + "/:id", call -> Reply.ok(view(audiences.update(call.path("id"), old -> call.fields()))))
                .delete(path + "/:id", call -> {
                    audiences.delete(call.path("id"));
                    return Reply.empty(deletedStatus);
                });
    }

    private ObjectNode view(Audience audience) {
        return database.read(tx -> views.view(tx, audience));
    }

    private Reply definitions(Call call) {
        List<Audience> all = sorted(call);
        List<ObjectNode> segments = database.read(tx -> AdobeLists.slice(call, all).stream()
                .map(audience -> views.view(tx, audience))
                .toList());
        ObjectNode reply = Json.object();
        reply.putArray("segments").addAll(segments);
        reply.putObject("page")
                .put("totalCount", all.size())
                .put("totalPages", (all.size() + call.limit() - 1) / call.limit())
                .put("pageSize", segments.size())
                .put("limit", call.limit());
        ObjectNode link = reply.putObject("link");
        AdobeLists.next(call, all.size())
                .ifPresent(next -> link.put(
                        "next",
                        DEFINITIONS + "?start=" + next + "&limit=" + call.limit()
                                + call.query("sort")
                                        .map(sort -> "&sort=" + sort)
                                        .orElse("")));
        return Reply.ok(reply);
    }

    private List<Audience> sorted(Call call) {
        String sort = call.query("sort").orElse("creationTime");
        Comparator<Audience> order = SORTS.get(sort.replaceFirst(":(asc|desc)$", ""));
        if (order == null) {
            throw new BadInput("sort", "must be name, creationTime or updateTime, followed by :asc or :desc");
        }
        return audiences.all().stream()
                .sorted(sort.endsWith(":desc") ? order.reversed() : order)
                .toList();
    }

    private static Reply convert(Call call) {
        Fields body = call.fields();
        Fields expression = body.object("expression");
        Rule rule = Audience.expression(expression, "format", "value");
        boolean toText = Audience.isJson(expression, "format");
        expression
                .node()
                .put("format", toText ? "pql/text" : "pql/json")
                .put("value", toText ? rule.text() : rule.json());
        return Reply.ok(body.node());
    }

    private Reply members(Call call) {
        record Member(long profileId, ObjectNode identityMap, Instant since) {}
        String id = audiences.get(call.path("id")).id();
        List<Member> members = database.read(tx -> {
            Map<Long, Instant> since =
                    Memberships.members(tx, id, call.queryNumber("after", 0, Long.MAX_VALUE, 0), call.limit() + 1)
                            .stream()
                            .collect(Collectors.toMap(Membership::profileId, Membership::changedAt));
            return Graphs.withIds(tx, since.keySet()).stream()
                    .map(graph -> new Member(
                            graph.profileId(),
                            IdentityMap.write(graph.identities(), namespaces::spelling),
                            requireNonNull(since.get(graph.profileId()))))
                    .toList();
        });
        return Reply.ok(Page.of(members, call.limit(), member -> String.valueOf(member.profileId())));
    }

    private Reply sizes(Call call) {
        String id = audiences.get(call.path("id")).id();
        Sizes.Step step = call.queryChoice("step", Sizes.Step.class).orElse(Sizes.Step.HOUR);
        return database.read(tx -> Reply.ok(Page.whole(Sizes.history(tx, id, step))));
    }
}
