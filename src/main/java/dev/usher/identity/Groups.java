package dev.usher.identity;

import static java.util.Objects.requireNonNull;

import dev.usher.xdm.Identity;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Identities joined link by link, refusing any link that would put two ids of a unique namespace together. */
final class Groups {
    private final Map<Identity, Group> groups = new LinkedHashMap<>();

    private static final class Group {
        final List<Identity> members = new ArrayList<>();
        final Set<String> uniqueCodes = new HashSet<>();
    }

    Groups(Collection<Identity> identities, Function<Identity, Namespace> namespaces) {
        for (Identity identity : identities) {
            Group group = new Group();
            group.members.add(identity);
            Namespace namespace = namespaces.apply(identity);
            if (namespace.unique()) {
                group.uniqueCodes.add(namespace.code());
            }
            groups.put(identity, group);
        }
    }

    /** Joins the two ends, or names the unique namespace that forbids it. */
    Optional<String> join(Graph.Link link) {
        Group kept = requireNonNull(groups.get(link.first()));
        Group absorbed = requireNonNull(groups.get(link.second()));
        if (kept == absorbed) {
            return Optional.empty();
        }
        Optional<String> clash =
                kept.uniqueCodes.stream().filter(absorbed.uniqueCodes::contains).findFirst();
        if (clash.isEmpty()) {
            kept.members.addAll(absorbed.members);
            kept.uniqueCodes.addAll(absorbed.uniqueCodes);
            absorbed.members.forEach(member -> groups.put(member, kept));
        }
        return clash;
    }

    /** Each in the order the identities were given. */
    List<List<Identity>> all() {
        Map<Group, List<Identity>> members = new LinkedHashMap<>();
        groups.forEach((identity, group) ->
                members.computeIfAbsent(group, key -> new ArrayList<>()).add(identity));
        return List.copyOf(members.values());
    }
}
