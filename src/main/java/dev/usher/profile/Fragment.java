package dev.usher.profile;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.BadInput;
import dev.usher.json.Json;
import dev.usher.xdm.Identity;
import dev.usher.xdm.IdentityMap;
import dev.usher.xdm.ProfileRecord;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** One dataset's attributes for one identity. Each value keeps its own time, so records may arrive in any order. */
public record Fragment(Identity owner, String datasetId, List<Leaf> leaves) {
    static final int MAX_LEAVES = 2000;
    private static final int MAX_APPENDED_ITEMS = 1000;

    /** A value that is not an object; arrays count as one value. A JSON null marks a removal. */
    public record Leaf(List<String> path, JsonNode value, Instant at) {}

    static List<Leaf> leavesOf(ProfileRecord record) {
        List<Leaf> leaves = new ArrayList<>();
        record.xdm().properties().stream()
                .filter(field -> !field.getKey().equals(IdentityMap.FIELD)
                        && !field.getKey().equals(ProfileRecord.APPENDED))
                .forEach(field -> collect(List.of(field.getKey()), field.getValue(), record.timestamp(), leaves));
        return leaves;
    }

    private static void collect(List<String> path, JsonNode value, Instant at, List<Leaf> leaves) {
        if (!value.isObject()) {
            leaves.add(new Leaf(path, value, at));
        }
        for (Map.Entry<String, JsonNode> field : value.properties()) {
            collect(Stream.concat(path.stream(), Stream.of(field.getKey())).toList(), field.getValue(), at, leaves);
        }
    }

    private static boolean appends(ProfileRecord record, Leaf leaf) {
        return leaf.value().isArray()
                && record.xdm()
                        .path(ProfileRecord.APPENDED)
                        .valueStream()
                        .anyMatch(path -> path.asText().equals(String.join(".", leaf.path())));
    }

    /** An item that is there already is not added again, so that a file may be imported twice. */
    private static Leaf extended(Leaf old, Leaf added) {
        List<JsonNode> items = Stream.concat(
                        old.value().valueStream(), added.value().valueStream())
                .distinct()
                .toList();
        return new Leaf(
                added.path(),
                Json.array().addAll(items.subList(Math.max(0, items.size() - MAX_APPENDED_ITEMS), items.size())),
                added.at());
    }

    Fragment without(Predicate<Leaf> unwanted) {
        return new Fragment(
                owner, datasetId, leaves.stream().filter(unwanted.negate()).toList());
    }

    /** With the later value of each attribute, as if the other's records had come for this identity. */
    Fragment joinedWith(Fragment other) {
        Map<List<String>, Leaf> latest = new LinkedHashMap<>();
        Stream.concat(leaves.stream(), other.leaves.stream())
                .sorted(Comparator.comparing(Leaf::at).thenComparing(Consent::isRefusal))
                .forEach(leaf -> {
                    latest.remove(leaf.path());
                    latest.put(leaf.path(), leaf);
                });
        return new Fragment(owner, datasetId, List.copyOf(latest.values()));
    }

    Fragment updatedBy(ProfileRecord record) {
        Map<List<String>, Leaf> latest = new LinkedHashMap<>();
        leaves.forEach(leaf -> latest.put(leaf.path(), leaf));
        for (Leaf leaf : leavesOf(record)) {
            Leaf old = latest.get(leaf.path());
            if (old == null || !old.at().isAfter(leaf.at())) {
                // Put last, so that it wins against overlapping paths of the same instant.
                latest.remove(leaf.path());
                latest.put(leaf.path(), old != null && appends(record, leaf) ? extended(old, leaf) : leaf);
            }
        }
        if (latest.size() > MAX_LEAVES) {
            throw new BadInput("The record would give this identity more than " + MAX_LEAVES
                    + " attributes in the dataset " + datasetId + ".");
        }
        return new Fragment(owner, datasetId, List.copyOf(latest.values()));
    }
}
