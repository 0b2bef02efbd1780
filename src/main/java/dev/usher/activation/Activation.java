package dev.usher.activation;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Audiences connected to a destination.
 *
 * @param document the settings as their author gave them, without credentials
 * @param reason why it is not active
 * @param edition rises with each edit that can change a request
 */
public record Activation(
        String id,
        ObjectNode document,
        Settings settings,
        List<Link> links,
        State state,
        @Nullable String reason,
        long edition,
        Instant createdAt,
        Instant updatedAt) {

    public enum State {
        ACTIVE,
        PAUSED,
        /** Paused because the destination no longer takes the credentials. */
        RECONNECT,
        AWAITING_AUTHORIZATION
    }

    /** @param partnerId the audience's id at the partner, once an audience template has made it there */
    public record Link(
            String audienceId, Stage stage, @Nullable String partnerId, Instant mappedAt) {
        Link in(Stage next) {
            return new Link(audienceId, next, partnerId, mappedAt);
        }
    }

    public enum Stage {
        /** The partner has yet to create the audience. */
        CREATING,
        LIVE,
        /** Unmapped, with exits still to send. */
        LEAVING
    }

    public Optional<Link> link(String audienceId) {
        return links.stream()
                .filter(link -> link.audienceId().equals(audienceId))
                .findFirst();
    }

    Set<String> audienceIds(Predicate<Stage> stages) {
        return links.stream()
                .filter(link -> stages.test(link.stage()))
                .map(Link::audienceId)
                .collect(Collectors.toSet());
    }

    Activation withState(State next, @Nullable String why) {
        return new Activation(id, document, settings, links, next, why, edition, createdAt, updatedAt);
    }

    Activation withLinks(List<Link> next) {
        return new Activation(id, document, settings, List.copyOf(next), state, reason, edition, createdAt, updatedAt);
    }

    Activation edited(ObjectNode newDocument, Settings newSettings, Instant now) {
        return new Activation(id, newDocument, newSettings, links, state, reason, edition + 1, createdAt, now);
    }

    @Override
    public String toString() {
        return "activation " + id;
    }
}
