package dev.usher.profile;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.identity.Graph;
import java.util.List;

/** A graph with all that its identities own, apart from events. */
public final class Profile {
    private final Graph graph;
    private final List<Fragment> fragments;
    private final Viewing viewing;

    Profile(Graph graph, List<Fragment> fragments, Viewing viewing) {
        this.graph = graph;
        this.fragments = fragments;
        this.viewing = viewing;
    }

    /** One that is known to own no attributes. */
    public static Profile bare(Graph graph) {
        return new Profile(graph, List.of(), Viewing.NONE);
    }

    public long id() {
        return graph.profileId();
    }

    public Graph graph() {
        return graph;
    }

    public List<Fragment> fragments() {
        return fragments;
    }

    /** A new tree each time, which the caller may add to. */
    public ObjectNode attributes(MergePolicy policy) {
        ObjectNode attributes = policy.merge(fragments);
        if (viewing.playbacks() > 0) {
            attributes.set(Viewing.FIELD, viewing.attributes());
        }
        return attributes;
    }
}
