package dev.usher.config;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Database;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.profile.MergePolicies;
import dev.usher.profile.MergePolicy;
import dev.usher.profile.MergePolicyRoutes;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Merge policies. Records may carry a dataset id that no dataset has, so an unknown name stands for itself. */
record MergePolicySection(Database database, MergePolicies policies, SetUp setUp) implements Section {
    @Override
    public Map<String, String> names() {
        return policies.all().stream().collect(Collectors.toMap(MergePolicy::id, MergePolicy::name));
    }

    @Override
    public ObjectNode read(String id) {
        ObjectNode file = MergePolicyRoutes.view(policies.get(id)).without(List.of("id", "version", "schema"));
        translateOrder(Fields.of(file), dataset -> setUp.nameOf(Kind.DATASET, dataset));
        return file;
    }

    @Override
    public void put(@Nullable String id, Fields file) {
        file.only("name", "default", "isActiveOnEdge", "identityGraph", "attributeMerge");
        translateOrder(file, dataset -> setUp.find(Kind.DATASET, dataset).orElse(dataset));
        new MergePolicyRoutes(database, policies).put(id, file);
    }

    private static void translateOrder(Fields file, UnaryOperator<String> translate) {
        Fields merge = file.object("attributeMerge").only("type", "order");
        if (merge.has("order")) {
            merge.node()
                    .set(
                            "order",
                            Json.tree(
                                    merge.texts("order").stream().map(translate).toList()));
        }
    }
}
