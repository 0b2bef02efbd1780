package dev.usher.console;

import dev.usher.db.Tx;
import dev.usher.identity.Graph;
import dev.usher.identity.Graphs;
import dev.usher.identity.Namespaces;
import dev.usher.xdm.Identity;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Makes identities of what someone typed into a search box. */
public record Lookup(Namespaces namespaces) {
    /** An id in any namespace, {@code Namespace:id}, or an address, which also stands for its hash. */
    public List<Identity> candidates(String typed) {
        String text = typed.strip();
        Set<Identity> found = new LinkedHashSet<>();
        if (text.indexOf(':') > 0) {
            found.add(Identity.fromKey(text));
        }
        namespaces.all().forEach(namespace -> found.add(new Identity(namespace.code(), text)));
        // As typed too, since a destination may have been told that spelling.
        found.addAll(found.stream().map(namespaces.canon()::of).toList());
        return List.copyOf(found);
    }

    public List<Graph> profiles(Tx tx, String typed) {
        return Graphs.holding(tx, candidates(typed));
    }

    /** An identity with its namespace as it was defined. */
    public record Shown(String namespace, String id) {}

    /** The most telling first: the person before the device. */
    public List<Shown> shown(Collection<Identity> identities) {
        return identities.stream()
                .sorted(Comparator.comparingInt(
                        identity -> namespaces.of(identity).priority()))
                .map(identity -> new Shown(namespaces.spelling(identity.namespace()), identity.id()))
                .toList();
    }
}
