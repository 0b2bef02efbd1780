package dev.usher.trace;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.activation.Progress;
import dev.usher.identity.Graph;
import dev.usher.journal.Quarantine;
import dev.usher.pql.Clause;
import dev.usher.register.Purpose;
import dev.usher.xdm.Identity;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One profile's way through the stages.
 *
 * @param summary the first thing that keeps it from a destination, or that nothing does
 */
public record Trace(
        String summary,
        Received events,
        Linked identities,
        List<Qualified> audiences,
        List<Refused> refusals,
        List<Progress.Step> activations) {

    /**
     * @param latest newest first
     * @param unprocessed acknowledged entries, of any profile, that have yet to take effect
     */
    public record Received(int count, List<Seen> latest, List<Quarantine.Item> quarantined, long unprocessed) {}

    /** What the do-not-send register holds against one of its identities. */
    public record Refused(Identity identity, Purpose purpose, Instant at, String reason) {}

    public record Seen(String id, String eventType, Instant timestamp) {}

    public record Linked(ObjectNode identityMap, List<Graph.Link> links, List<Graph.Note> refused) {}

    /**
     * @param member as stored, which is what destinations are told
     * @param reason in one sentence; {@code clauses} has the whole of it
     * @param nextCheck when time alone could change the result
     */
    public record Qualified(
            String id,
            String name,
            boolean member,
            String reason,
            @Nullable Instant since,
            @Nullable Instant nextCheck,
            List<Clause> clauses) {}
}
