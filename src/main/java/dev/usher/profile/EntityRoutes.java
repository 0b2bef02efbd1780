package dev.usher.profile;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.http.Call;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.identity.Graph;
import dev.usher.identity.Graphs;
import dev.usher.identity.Xid;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.xdm.Event;
import dev.usher.xdm.FieldPath;
import dev.usher.xdm.Identity;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Adobe's profile look-up, {@code /access/entities}. */
public record EntityRoutes(Database database, MergePolicies policies, ProfileViews views) {
    public static final String PATH = "/data/core/ups/access/entities";
    public static final String PROFILE_SCHEMA = "_xdm.context.profile";
    private static final String EVENT_SCHEMA = "_xdm.context.experienceevent";
    private static final int MAX_ITEMS = 1000;

    public void mount(Routes routes) {
        routes.viewer().get(PATH, this::one).post(PATH, this::many);
    }

    /** The identity that the query names by {@code entityId} and, unless that is an XID, {@code entityIdNS}. */
    public static Identity inQuery(Call call, String parameter) {
        String id = call.requiredQuery(parameter);
        return call.query(parameter + "NS")
                .map(code -> new Identity(code, id))
                .orElseGet(() -> Xid.parse(id, parameter));
    }

    private Reply one(Call call) {
        MergePolicy policy = policies.getOrDefault(call.query("mergePolicyId").orElse(null));
        List<String> fields =
                call.query("fields").map(list -> List.of(list.split(","))).orElse(List.of());
        String schema = call.requiredQuery("schema.name");
        if (schema.equals(EVENT_SCHEMA)) {
            return events(call, policy, fields);
        }
        if (!schema.equals(PROFILE_SCHEMA)) {
            throw new BadInput("schema.name", "must be " + PROFILE_SCHEMA + " or " + EVENT_SCHEMA);
        }
        Identity identity = inQuery(call, "entityId");
        return database.read(tx -> Reply.ok(Map.of(
                Xid.of(identity), entity(tx, identity, Graphs.require(tx, canonical(identity)), policy, fields))));
    }

    private Reply many(Call call) {
        Fields body = call.fields();
        if (!body.object("schema").text("name").equals(PROFILE_SCHEMA)) {
            throw body.bad("schema.name", "must be " + PROFILE_SCHEMA + "; read events with GET");
        }
        MergePolicy policy =
                policies.getOrDefault(body.optionalText("mergePolicyId").orElse(null));
        List<Fields> asked = body.objects("identities");
        if (asked.isEmpty() || asked.size() > MAX_ITEMS) {
            throw body.bad("identities", "must hold from 1 to " + MAX_ITEMS + " identities");
        }
        return database.read(tx -> {
            ObjectNode reply = Json.object();
            for (Fields item : asked) {
                Identity identity = item.has("entityIdNS")
                        ? new Identity(item.object("entityIdNS").text("code"), item.text("entityId"))
                        : Xid.parse(item.text("entityId"), item.pathOf("entityId"));
                Graphs.holding(tx, canonical(identity))
                        .ifPresent(graph ->
                                reply.set(Xid.of(identity), entity(tx, identity, graph, policy, body.texts("fields"))));
            }
            return Reply.ok(reply);
        });
    }

    private ObjectNode entity(Tx tx, Identity asked, Graph graph, MergePolicy policy, List<String> fields) {
        Profile profile = Profiles.load(tx, scope(asked, graph, policy));
        ObjectNode view = Json.object().put("entityId", Xid.of(asked));
        view.putObject("mergePolicy").put("id", policy.id());
        view.set(
                "sources",
                Json.tree(profile.fragments().stream()
                        .map(Fragment::datasetId)
                        .distinct()
                        .toList()));
        view.putArray("tags");
        view.set(
                "identityGraph",
                Json.tree(profile.graph().identities().stream().map(Xid::of).toList()));
        view.set("entity", only(views.entity(tx, profile, policy), fields));
        Stream.concat(
                        graph.links().stream().map(Graph.Link::at),
                        profile.fragments().stream()
                                .flatMap(fragment -> fragment.leaves().stream())
                                .map(Fragment.Leaf::at))
                .max(Comparator.naturalOrder())
                .ifPresent(latest -> view.put("lastModifiedAt", latest.toString()));
        return view;
    }

    /** Replies keep the XID of the identity as it was asked for, since clients look for that. */
    private Identity canonical(Identity asked) {
        return views.namespaces().canon().of(asked);
    }

    private Graph scope(Identity asked, Graph graph, MergePolicy policy) {
        return policy.stitched()
                ? graph
                : new Graph(
                        graph.profileId(), graph.find(canonical(asked)).stream().toList(), List.of(), List.of());
    }

    private Reply events(Call call, MergePolicy policy, List<String> fields) {
        Identity identity = inQuery(call, "relatedEntityId");
        long from = call.queryNumber("startTime", 0, Long.MAX_VALUE, 0);
        long to = call.queryNumber("endTime", 0, Long.MAX_VALUE, Long.MAX_VALUE);
        int limit = (int) call.queryNumber("limit", 1, MAX_ITEMS, MAX_ITEMS);
        List<Event> events = new ArrayList<>(database.<List<Event>>read(tx ->
                Events.of(tx, scope(identity, Graphs.require(tx, canonical(identity)), policy))));
        events.removeIf(event ->
                event.timestamp().toEpochMilli() < from || event.timestamp().toEpochMilli() > to);
        if (call.query("orderby").orElse("").startsWith("-")) {
            Collections.reverse(events);
        }
        List<Event> rest = call.query("start")
                .map(id -> events.stream()
                        .dropWhile(event -> !event.id().equals(id))
                        .toList())
                .orElse(events);

        ObjectNode reply = Json.object();
        String next = rest.size() > limit ? rest.get(limit).id() : "";
        reply.putObject("_page").put("count", Math.min(limit, rest.size())).put("next", next);
        ArrayNode children = reply.putArray("children");
        rest.stream()
                .limit(limit)
                .forEach(event -> children.addObject()
                        .put("relatedEntityId", Xid.of(identity))
                        .put("entityId", event.id())
                        .put("timestamp", event.timestamp().toEpochMilli())
                        .set("entity", only(event.xdm(), fields)));
        String sameQuery = ("&" + call.context().request().query()).replaceAll("&start=[^&]*", "");
        reply.putObject("_links")
                .putObject("next")
                .put("href", next.isEmpty() ? "" : "/entities?start=" + URLEncoder.encode(next, UTF_8) + sameQuery);
        return Reply.ok(reply);
    }

    private static ObjectNode only(ObjectNode entity, List<String> fields) {
        if (fields.isEmpty()) {
            return entity;
        }
        ObjectNode picked = Json.object();
        for (String field : fields) {
            FieldPath path = FieldPath.parse(field.strip(), "fields");
            if (!path.read(entity).isMissingNode() && !field.contains("[")) {
                ObjectNode parent = picked;
                for (String step : path.steps().subList(0, path.steps().size() - 1)) {
                    parent = parent.withObjectProperty(step);
                }
                parent.set(path.steps().get(path.steps().size() - 1), path.read(entity));
            }
        }
        return picked;
    }
}
