package dev.usher.profile;

import dev.usher.identity.Graph;
import java.util.Set;

/**
 * What happened to one profile, which decides the rules that must be evaluated again.
 *
 * @param whole whether anything at all may differ, as after a merge or split
 * @param eventTypes lower-case types of the events that came or went
 */
public record Touch(Graph graph, boolean whole, boolean attributes, Set<String> eventTypes) {

    public static Touch whole(Graph graph) {
        return new Touch(graph, true, true, Set.of());
    }

    public static Touch none(Graph graph) {
        return new Touch(graph, false, false, Set.of());
    }
}
