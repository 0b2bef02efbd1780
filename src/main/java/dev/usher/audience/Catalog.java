package dev.usher.audience;

import dev.usher.json.BadInput;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Every audience, ordered so that each comes after those it refers to. Immutable. */
final class Catalog {
    private static final int MAX_NESTING = 20;

    private final Map<String, Audience> ordered = new LinkedHashMap<>();

    /** Refuses a reference to an unknown audience, and a cycle. */
    Catalog(Collection<Audience> audiences) {
        Map<String, Audience> byId = new LinkedHashMap<>();
        audiences.forEach(audience -> byId.put(audience.id(), audience));
        Map<String, Integer> depths = new HashMap<>();
        byId.values().forEach(audience -> place(audience, byId, new ArrayList<>(), depths));
    }

    private int place(Audience audience, Map<String, Audience> byId, List<String> path, Map<String, Integer> depths) {
        Integer placed = depths.get(audience.id());
        if (placed != null) {
            return placed;
        }
        boolean cycle = path.contains(audience.name());
        path.add(audience.name());
        if (cycle) {
            throw new BadInput(
                    "expression.value",
                    "makes a cycle through inSegment: "
                            + String.join(" → ", path.subList(path.indexOf(audience.name()), path.size())));
        }
        int depth = 0;
        for (String id : audience.rule().reads().audienceIds()) {
            Audience other = byId.get(id);
            if (other == null) {
                throw new BadInput("expression.value", "has inSegment(\"" + id + "\"), but no audience has that id");
            }
            depth = Math.max(depth, 1 + place(other, byId, path, depths));
        }
        if (depth > MAX_NESTING) {
            throw new BadInput(
                    "expression.value", "nests audiences more than " + MAX_NESTING + " deep through inSegment");
        }
        path.remove(path.size() - 1);
        ordered.put(audience.id(), audience);
        depths.put(audience.id(), depth);
        return depth;
    }

    Collection<Audience> all() {
        return ordered.values();
    }

    Optional<Audience> find(String id) {
        return Optional.ofNullable(ordered.get(id));
    }

    Catalog with(Audience audience) {
        return new Catalog(Stream.concat(all().stream(), Stream.of(audience)).toList());
    }

    Catalog without(String id) {
        return new Catalog(
                all().stream().filter(audience -> !audience.id().equals(id)).toList());
    }

    /** The chosen audiences and all that depend on them, in the order to evaluate them. */
    List<Audience> reach(Predicate<Audience> chosen) {
        List<Audience> reached = new ArrayList<>();
        Set<String> ids = new HashSet<>();
        for (Audience audience : all()) {
            if (chosen.test(audience)
                    || audience.rule().reads().audienceIds().stream().anyMatch(ids::contains)) {
                reached.add(audience);
                ids.add(audience.id());
            }
        }
        return reached;
    }
}
