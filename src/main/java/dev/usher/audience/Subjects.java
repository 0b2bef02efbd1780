package dev.usher.audience;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Tx;
import dev.usher.identity.Graph;
import dev.usher.identity.Namespaces;
import dev.usher.pql.Rule;
import dev.usher.pql.Subject;
import dev.usher.profile.Events;
import dev.usher.profile.Lookups;
import dev.usher.profile.MergePolicies;
import dev.usher.profile.MergePolicy;
import dev.usher.profile.Profile;
import dev.usher.profile.Profiles;
import dev.usher.xdm.Event;
import dev.usher.xdm.IdentityMap;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Presents profiles to rules, loading only what those rules read. */
public record Subjects(Namespaces namespaces, MergePolicies policies, Lookups lookups) {

    /** One profile, with memberships that the caller may update as it goes. */
    public final class Loaded {
        private final Profile profile;
        private final UnaryOperator<ObjectNode> withLookups;
        private final List<Event> events;
        private final Map<String, Membership> memberships;
        private final Map<String, JsonNode> mergedByPolicy = new HashMap<>();

        private Loaded(Profile profile, List<Event> events, Map<String, Membership> memberships, Lookups.Reader rows) {
            this.profile = profile;
            this.withLookups = rows.forAttributes(profile);
            this.events = rows.addTo(events);
            this.memberships = memberships;
        }

        public Graph graph() {
            return profile.graph();
        }

        public Map<String, Membership> memberships() {
            return memberships;
        }

        public Subject under(@Nullable String mergePolicyId) {
            return new Subject() {
                @Override
                public JsonNode profile() {
                    MergePolicy policy = policies.getOrDefault(mergePolicyId);
                    return mergedByPolicy.computeIfAbsent(
                            policy.id(),
                            id -> withLookups
                                    .apply(profile.attributes(policy))
                                    .set(
                                            IdentityMap.FIELD,
                                            IdentityMap.write(graph().identities(), namespaces::spelling)));
                }

                @Override
                public List<Event> events() {
                    return events;
                }

                @Override
                public boolean inAudience(String audienceId) {
                    Membership membership = memberships.get(audienceId);
                    return membership != null && membership.isMember();
                }
            };
        }
    }

    /** One profile with all of its events. */
    public Loaded whole(Tx tx, Graph graph, List<Event> events) {
        return new Loaded(Profiles.load(tx, graph), events, Memberships.of(tx, graph.profileId()), lookups.in(tx));
    }

    public void forEach(Tx tx, List<Graph> graphs, Collection<Rule> rules, Consumer<Loaded> use) {
        Map<Long, Profile> profiles =
                Profiles.load(tx, graphs).stream().collect(Collectors.toMap(Profile::id, profile -> profile));
        Map<Long, Map<String, Membership>> memberships = Memberships.of(tx, profiles.keySet());
        Lookups.Reader rows = lookups.in(tx);
        Events.forEach(
                tx,
                graphs,
                eventTypes(rules),
                (graph, events) -> use.accept(new Loaded(
                        requireNonNull(profiles.get(graph.profileId())),
                        events,
                        memberships.getOrDefault(graph.profileId(), new HashMap<>()),
                        rows)));
    }

    private static Optional<Set<String>> eventTypes(Collection<Rule> rules) {
        Set<String> types = new HashSet<>();
        for (Rule rule : rules) {
            if (rule.reads().events()) {
                if (rule.reads().eventTypes().isEmpty()) {
                    return Optional.empty();
                }
                types.addAll(rule.reads().eventTypes().get());
            }
        }
        return Optional.of(types);
    }
}
