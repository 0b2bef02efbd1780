package dev.usher.profile;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Json;
import dev.usher.profile.Fragment.Leaf;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * How a profile's fragments become one set of attributes.
 *
 * @param stitched whether a look-up follows the identity graph
 * @param precedence dataset ids, strongest first, leaving out all others; empty when the latest value wins
 */
public record MergePolicy(
        String id,
        String name,
        int version,
        boolean isDefault,
        boolean activeOnEdge,
        boolean stitched,
        List<String> precedence) {
    static final MergePolicy BUILT_IN = new MergePolicy("default", "Latest value wins", 1, true, true, true, List.of());

    private record Ranked(int rank, Leaf leaf) {}

    /** Consent always goes by time and ignores precedence: an opt-out must never lose to an older or preferred yes. */
    ObjectNode merge(List<Fragment> fragments) {
        List<Ranked> weakestFirst = new ArrayList<>();
        for (Fragment fragment : fragments) {
            int rank = precedence.isEmpty() ? 0 : precedence.indexOf(fragment.datasetId());
            for (Leaf leaf : fragment.leaves()) {
                if (leaf.path().get(0).equals(Consent.FIELD)) {
                    weakestFirst.add(new Ranked(0, leaf));
                } else if (rank >= 0 && !isOffList(leaf)) {
                    weakestFirst.add(new Ranked(rank, leaf));
                }
            }
        }
        weakestFirst.sort(Comparator.comparingInt((Ranked ranked) -> -ranked.rank())
                .thenComparing(ranked -> ranked.leaf().at())
                .thenComparing(ranked -> Consent.isRefusal(ranked.leaf())));
        ObjectNode attributes = Json.object();
        weakestFirst.forEach(
                ranked -> put(attributes, ranked.leaf().path(), ranked.leaf().value()));
        return attributes;
    }

    /** A removal from an imported list goes to every fragment, so one that is still on it is of someone merged in since. */
    private static boolean isOffList(Leaf leaf) {
        return leaf.value().isNull()
                && leaf.path().size() == 2
                && leaf.path().get(0).equals("lists")
                && leaf.path().get(1).startsWith("list_");
    }

    private static void put(ObjectNode parent, List<String> path, JsonNode value) {
        String name = path.get(0);
        if (path.size() > 1) {
            ObjectNode child = parent.get(name) instanceof ObjectNode object ? object : parent.putObject(name);
            put(child, path.subList(1, path.size()), value);
            if (child.isEmpty()) {
                parent.remove(name);
            }
        } else if (value.isNull()) {
            parent.remove(name);
        } else {
            parent.set(name, value);
        }
    }

    MergePolicy demoted() {
        return new MergePolicy(id, name, version + 1, false, activeOnEdge, stitched, precedence);
    }
}
