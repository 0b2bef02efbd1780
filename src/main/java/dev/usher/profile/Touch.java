package dev.usher.profile;

import dev.usher.identity.Graph;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What happened to one profile, which decides the rules that must be evaluated again.
 *
 * @param eventTypes lower-case types of the events that came or went
 * @param history null if it is not known how its events changed
 */
public record Touch(
        Graph graph, Extent extent, boolean attributes, Set<String> eventTypes, Histories.@Nullable Change history) {
    public enum Extent {
        /** Only what the touch names. */
        PART,
        /** The profile is new, and has nothing but what the touch names. */
        NEW,
        /** Anything at all may differ, as after a merge or split. */
        WHOLE
    }

    public static Touch whole(Graph graph) {
        return new Touch(graph, Extent.WHOLE, true, Set.of(), null);
    }

    /** With no event. */
    public static Touch part(Graph graph, boolean attributes) {
        return new Touch(graph, Extent.PART, attributes, Set.of(), null);
    }

    /** Whether its identities, attributes or consent may differ. */
    public boolean changesContent() {
        return extent != Extent.PART || attributes;
    }
}
