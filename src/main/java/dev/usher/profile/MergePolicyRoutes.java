package dev.usher.profile;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Database;
import dev.usher.http.AdobeLists;
import dev.usher.http.Call;
import dev.usher.http.Patches;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Merge policies in Adobe's shape. */
public record MergePolicyRoutes(Database database, MergePolicies policies) {
    private static final String PATH = "/data/core/ups/config/mergePolicies";
    private static final String BY_TIME = "timestampOrdered";
    private static final String BY_DATASET = "dataSetPrecedence";

    public void mount(Routes routes) {
        routes.viewer()
                .get(PATH, call -> AdobeLists.children(call, policies.all(), MergePolicyRoutes::view))
                .get(PATH + "/:id", call -> Reply.ok(view(policies.get(call.path("id")))))
                .post(
                        PATH + "/bulk-get",
                        call -> AdobeLists.bulk(call, id -> policies.find(id).map(MergePolicyRoutes::view)));
        routes.admin()
                .post(PATH, call -> put(null, call.fields()))
                .put(PATH + "/:id", call -> replace(call, old -> call.fields()))
                .patch(PATH + "/:id", call -> replace(call, old -> Patches.apply(call.json(), view(old))))
                .delete(PATH + "/:id", call -> {
                    database.run(tx -> policies.delete(tx, call.path("id")));
                    return Reply.empty(200);
                });
    }

    /** @param id null for a new one */
    public Reply put(@Nullable String id, Fields body) {
        return save(() -> id == null
                ? parse(UUID.randomUUID().toString(), 1, body)
                : parse(id, policies.get(id).version() + 1, body));
    }

    private Reply replace(Call call, Function<MergePolicy, Fields> document) {
        return save(() -> {
            MergePolicy old = policies.get(call.path("id"));
            return parse(old.id(), old.version() + 1, document.apply(old));
        });
    }

    private Reply save(Supplier<MergePolicy> policy) {
        return database.write(tx -> Reply.ok(view(policies.save(tx, policy.get()))));
    }

    private static MergePolicy parse(String id, int version, Fields body) {
        Fields graph = body.objectOrEmpty("identityGraph");
        String graphType = graph.optionalText("type").orElse("pdg");
        if (!List.of("pdg", "none").contains(graphType)) {
            throw graph.bad("type", "must be pdg or none");
        }
        Fields merge = body.object("attributeMerge");
        List<String> precedence =
                switch (merge.text("type")) {
                    case BY_TIME -> List.of();
                    case BY_DATASET -> {
                        List<String> order =
                                merge.has("data") ? merge.object("data").texts("order") : merge.texts("order");
                        if (order.isEmpty()) {
                            throw merge.bad("order", "must list dataset ids, strongest first");
                        }
                        yield order;
                    }
                    default -> throw merge.bad("type", "must be " + BY_TIME + " or " + BY_DATASET);
                };
        return new MergePolicy(
                id,
                body.text("name", 256),
                version,
                body.flag("default", false),
                body.flag("isActiveOnEdge", false),
                graphType.equals("pdg"),
                precedence);
    }

    public static ObjectNode view(MergePolicy policy) {
        ObjectNode view = Json.object()
                .put("id", policy.id())
                .put("name", policy.name())
                .put("version", policy.version())
                .put("default", policy.isDefault())
                .put("isActiveOnEdge", policy.activeOnEdge());
        view.putObject("schema").put("name", EntityRoutes.PROFILE_SCHEMA);
        view.putObject("identityGraph").put("type", policy.stitched() ? "pdg" : "none");
        ObjectNode merge =
                view.putObject("attributeMerge").put("type", policy.precedence().isEmpty() ? BY_TIME : BY_DATASET);
        if (!policy.precedence().isEmpty()) {
            merge.set("order", Json.tree(policy.precedence()));
        }
        return view;
    }
}
