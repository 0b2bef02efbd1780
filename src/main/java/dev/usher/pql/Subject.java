package dev.usher.pql;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.xdm.Event;
import java.util.List;

/** The profile that a rule is evaluated on. Each part is asked for only when the rule needs it. */
public interface Subject {
    /** The merged attributes, with {@code identityMap} and {@code segmentMembership}. */
    JsonNode profile();

    /** What rules call {@code xEvent}: oldest first, in a list with quick access by index. */
    List<Event> events();

    boolean inAudience(String audienceId);
}
