package dev.usher.audience;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Tx;
import dev.usher.identity.Graph;
import dev.usher.identity.Namespaces;
import dev.usher.pql.Rule;
import dev.usher.pql.Series;
import dev.usher.pql.Sieve;
import dev.usher.pql.Subject;
import dev.usher.profile.Events;
import dev.usher.profile.Histories;
import dev.usher.profile.Lookups;
import dev.usher.profile.MergePolicies;
import dev.usher.profile.MergePolicy;
import dev.usher.profile.Profile;
import dev.usher.profile.Profiles;
import dev.usher.profile.Touch;
import dev.usher.xdm.Event;
import dev.usher.xdm.IdentityMap;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Presents profiles to rules, loading only what those rules read. */
public record Subjects(Namespaces namespaces, MergePolicies policies, Lookups lookups) {

    /** One profile, with memberships that the caller may update as it goes. */
    public final class Loaded {
        private final Profile profile;
        private final UnaryOperator<ObjectNode> withLookups;
        private final Supplier<List<Event>> source;
        private final Lookups.Reader rows;
        private final SiftedHistories.@Nullable Sifted sifted;
        private final Map<String, Membership> memberships;
        private final Map<String, JsonNode> mergedByPolicy = new HashMap<>();
        private @Nullable List<Event> events;

        private Loaded(
                Profile profile,
                Supplier<List<Event>> source,
                SiftedHistories.@Nullable Sifted sifted,
                Map<String, Membership> memberships,
                Lookups.Reader rows) {
            this.profile = profile;
            this.withLookups = rows.forAttributes(profile);
            this.source = source;
            this.rows = rows;
            this.sifted = sifted;
            this.memberships = memberships;
        }

        private List<Event> events() {
            if (events == null) {
                events = rows.addTo(source.get());
            }
            return events;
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
                    return Loaded.this.events();
                }

                @Override
                public @Nullable Series series(Sieve sieve) {
                    return sifted == null ? null : sifted.of(sieve, this::events);
                }

                @Override
                public boolean inAudience(String audienceId) {
                    Membership membership = memberships.get(audienceId);
                    return membership != null && membership.isMember();
                }
            };
        }
    }

    /** One profile with all of its events. Like any other, it can be evaluated only while the transaction lasts. */
    public Loaded whole(Tx tx, Graph graph, List<Event> events) {
        return new Loaded(
                Profiles.load(tx, graph), () -> events, null, Memberships.of(tx, graph.profileId()), lookups.in(tx));
    }

    public void forEach(Tx tx, List<Graph> graphs, Collection<Rule> rules, Consumer<Loaded> use) {
        Stored stored = new Stored(tx, graphs);
        Lookups.Reader rows = lookups.in(tx);
        Events.forEach(
                tx,
                graphs,
                eventTypes(rules),
                (graph, events) -> use.accept(
                        new Loaded(stored.profile(graph), () -> events, null, stored.memberships(graph), rows)));
    }

    /** Reads less still: nothing that a touch has in hand, and a long history only for a rule that its series cannot answer. */
    void forEachTouched(
            Tx tx, List<Touch> touches, Collection<Rule> rules, SiftedHistories histories, Consumer<Loaded> use) {
        Stored stored = new Stored(
                tx,
                touches.stream()
                        .filter(touch -> touch.extent() != Touch.Extent.NEW || touch.attributes())
                        .map(Touch::graph)
                        .toList());
        Map<Long, Long> stamps = Histories.stamps(
                tx,
                touches.stream()
                        .filter(touch -> touch.history() == null)
                        .map(touch -> touch.graph().profileId())
                        .toList());
        Lookups.Reader rows = lookups.in(tx);
        Optional<Set<String>> types = eventTypes(rules);
        List<Graph> shortOnes = new ArrayList<>();
        for (Touch touch : touches) {
            Graph graph = touch.graph();
            long id = graph.profileId();
            Histories.Change history = touch.history();
            long stamp = history == null ? stamps.getOrDefault(id, 0L) : history.stamp();
            if (history != null && history.isWhole()) {
                use.accept(new Loaded(stored.profile(graph), history::added, null, stored.memberships(graph), rows));
            } else if (stamp != 0) {
                histories.with(
                        id,
                        stamp,
                        sifted -> use.accept(new Loaded(
                                stored.profile(graph),
                                () -> Events.of(tx, id, types),
                                sifted,
                                stored.memberships(graph),
                                rows)));
            } else {
                shortOnes.add(graph);
            }
        }
        Events.forEach(
                tx,
                shortOnes,
                types,
                (graph, events) -> use.accept(
                        new Loaded(stored.profile(graph), () -> events, null, stored.memberships(graph), rows)));
    }

    /** The attributes and memberships of some profiles. Any other has none. */
    private static final class Stored {
        private final Map<Long, Profile> profiles = new HashMap<>();
        private final Map<Long, Map<String, Membership>> memberships;

        Stored(Tx tx, List<Graph> graphs) {
            Profiles.load(tx, graphs).forEach(profile -> profiles.put(profile.id(), profile));
            memberships = graphs.isEmpty() ? Map.of() : Memberships.of(tx, profiles.keySet());
        }

        Profile profile(Graph graph) {
            return requireNonNullElse(profiles.get(graph.profileId()), Profile.bare(graph));
        }

        Map<String, Membership> memberships(Graph graph) {
            return memberships.getOrDefault(graph.profileId(), new HashMap<>());
        }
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
