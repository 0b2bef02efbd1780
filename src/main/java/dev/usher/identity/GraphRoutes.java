package dev.usher.identity;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Database;
import dev.usher.http.Call;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.xdm.Identity;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Looking up which identities are linked. */
public record GraphRoutes(Database database, Namespaces namespaces) {
    private static final String ADOBE = "/data/core/identity";
    private static final int MAX_IDENTITIES_PER_CALL = 1000;

    public void mount(Routes routes) {
        routes.viewer()
                .get(
                        "/admin/v1/profiles/:namespace/:id/graph",
                        call -> Reply.ok(database.<Graph>read(tx -> Graphs.require(tx, inPath(call, namespaces)))))
                .get(ADOBE + "/identity", call -> Reply.ok(Map.of("xid", Xid.of(inQuery(call)))))
                .get(ADOBE + "/cluster/members", call -> clusters(List.of(inQuery(call))))
                .post(ADOBE + "/clusters/members", call -> clusters(inBody(call.fields(), "compositeXids")))
                .post(ADOBE + "/v2/graph", this::graphs);
    }

    /** The identity in a path that has {@code :namespace} and {@code :id}. */
    public static Identity inPath(Call call, Namespaces namespaces) {
        return namespaces.identity(call.path("namespace"), call.path("id"));
    }

    private Identity inQuery(Call call) {
        return call.query("xid")
                .map(xid -> Xid.parse(xid, "xid"))
                .orElseGet(() -> new Identity(
                        call.query("nsid")
                                .map(id -> namespaces.byId(id).code())
                                .or(() -> call.query("ns"))
                                .orElseGet(() -> call.requiredQuery("namespace")),
                        call.requiredQuery("id")));
    }

    private List<Identity> inBody(Fields body, String compositeField) {
        List<Identity> identities = new ArrayList<>();
        body.texts("xids").forEach(xid -> identities.add(Xid.parse(xid, "xids")));
        for (Fields item : body.objects(compositeField)) {
            identities.add(new Identity(
                    item.has("nsid")
                            ? namespaces.byId(item.value("nsid").asText()).code()
                            : item.text("ns"),
                    item.text("id")));
        }
        if (identities.isEmpty() || identities.size() > MAX_IDENTITIES_PER_CALL) {
            throw body.bad(
                    "xids", "or " + compositeField + " must name from 1 to " + MAX_IDENTITIES_PER_CALL + " identities");
        }
        return identities;
    }

    private Reply clusters(List<Identity> asked) {
        ObjectNode reply = Json.object().put("version", "1.1.0");
        ArrayNode clusters = reply.putArray("clusters");
        ArrayNode unknown = reply.putArray("unprocessedRecords");
        Map<Identity, Graph> graphs = graphsOf(asked);
        for (Identity identity : asked) {
            Graph graph = graphs.get(identity);
            if (graph == null) {
                unknown.add(member(identity));
            } else {
                ObjectNode cluster = clusters.addObject().put("xid", Xid.of(identity));
                cluster.set("compositeXid", member(identity));
                cluster.putArray("members")
                        .addAll(graph.identities().stream().map(this::member).toList());
            }
        }
        return Reply.ok(reply);
    }

    private Reply graphs(Call call) {
        Fields body = call.fields();
        boolean withEdges =
                body.has("projection_type") && body.choice("projection_type", Projection.class) == Projection.GRAPH;
        List<Identity> asked = inBody(body, "composite_xids");
        Map<Identity, Graph> graphs = graphsOf(asked);
        ArrayNode views = Json.array();
        for (Identity identity : asked) {
            Graph graph = graphs.getOrDefault(identity, new Graph(0, List.of(), List.of(), List.of()));
            ObjectNode view = views.addObject().put("xid", Xid.of(identity));
            view.set("composite_xid", member(identity));
            view.putArray(withEdges ? "vertices" : "members")
                    .addAll(graph.identities().stream().map(this::member).toList());
            if (withEdges) {
                view.putArray("edges")
                        .addAll(graph.links().stream().map(GraphRoutes::edge).toList());
            }
        }
        return Reply.ok(Map.of("graphs", views));
    }

    private enum Projection {
        SET,
        GRAPH
    }

    private Map<Identity, Graph> graphsOf(List<Identity> asked) {
        Map<Identity, Graph> graphs = new HashMap<>();
        List<Graph> found = database.read(tx ->
                Graphs.holding(tx, asked.stream().map(namespaces.canon()::of).toList()));
        Map<String, Graph> byKey = Graphs.byKey(found);
        asked.forEach(identity -> Canon.keys(namespaces.canon().of(identity)).stream()
                .map(byKey::get)
                .filter(Objects::nonNull)
                .forEach(graph -> graphs.put(identity, graph)));
        return graphs;
    }

    private ObjectNode member(Identity identity) {
        Namespace namespace = namespaces.of(identity);
        return Json.object()
                .put("xid", Xid.of(identity))
                .put("nsid", namespace.id())
                .put("ns", namespace.code())
                .put("id", identity.id());
    }

    private static ObjectNode edge(Graph.Link link) {
        return Json.object()
                .put("source", Xid.of(link.first()))
                .put("target", Xid.of(link.second()))
                .put("timestamp", link.at().toEpochMilli())
                .put("evidence", link.evidence());
    }
}
