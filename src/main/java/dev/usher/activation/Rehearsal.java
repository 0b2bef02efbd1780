package dev.usher.activation;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.audience.Membership;
import dev.usher.audience.Memberships;
import dev.usher.audience.Sizes;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.destination.Destination;
import dev.usher.destination.Rendered;
import dev.usher.identity.Graph;
import dev.usher.identity.Graphs;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.outbound.Redactor;
import dev.usher.outbound.Request;
import dev.usher.profile.Profiles;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Shows what an activation would do, without saving or sending anything. */
public record Rehearsal(Database database, Connections connections, ActivationViews views, Clock clock) {
    private static final int SAMPLE = 2000;
    private static final int SHOWN_PROFILES = 3;

    /**
     * @param sent how many of today's members a backfill would send; likewise those held, and those barred by consent or suppression
     * @param exact false when the numbers are scaled up from the first members
     * @param request for a few members, or for made-up ones if none would be sent; secrets masked; null if it cannot be rendered
     */
    public record Review(
            long sent,
            long held,
            long barred,
            boolean exact,
            boolean backfill,
            @Nullable Request request,
            boolean madeUp,
            List<String> warnings) {}

    /** Takes the patch that would edit the activation. */
    public Review review(Activation activation, Fields patch) {
        return review(Fields.of(Activator.patched(activation.document(), patch)));
    }

    /** A real profile as templates see it, mapped as by the destination's oldest activation, or else by default. */
    public ObjectNode asSent(Tx tx, Destination destination, Graph graph) {
        List<Mapping> mappings = connections.activations().all().stream()
                .map(Activation::settings)
                .filter(settings -> settings.destinationId().equals(destination.id()))
                .map(Settings::mappings)
                .findFirst()
                .orElseGet(() -> new MappingReader(
                                destination, connections.reader().namespaces())
                        .read(Fields.of(Json.object())));
        ObjectNode profile =
                Profiles.load(tx, graph).attributes(connections.policies().getOrDefault(null));
        profile.set("segmentMembership", Memberships.xdm(tx, graph.profileId()));
        return SourceProfiles.map(
                new Fields(profile, "That profile"), graph.identities(), connections.mapper(destination, mappings));
    }

    /** Takes the body that would create the activation. */
    public Review review(Fields body) {
        Instant now = clock.instant();
        ObjectNode document = body.node().deepCopy().without("credentials");
        Settings settings = connections.reader().read(Fields.of(document));
        List<Activation.Link> links = settings.audienceIds().stream()
                .map(id -> new Activation.Link(
                        id, Activation.Stage.LIVE, settings.aliases().get(id), now))
                .toList();
        Connection connection = connections.of(Activation.draft("review", document, settings, links, now));
        return database.read(tx -> {
            int perAudience = Math.max(10, SAMPLE / Math.max(1, links.size()));
            List<Long> sampled = settings.audienceIds().stream()
                    .<Membership>flatMap(id -> Memberships.members(tx, id, 0, perAudience).stream())
                    .map(Membership::profileId)
                    .toList();
            long members = settings.audienceIds().stream()
                    .mapToLong(id -> Sizes.of(tx, id))
                    .sum();
            double scale = sampled.isEmpty() ? 0 : (double) members / sampled.size();
            List<Standing> standings =
                    List.copyOf(new TreeMap<>(connection.standings().of(tx, Graphs.withIds(tx, Set.copyOf(sampled))))
                            .values());
            long barred = standings.stream()
                    .filter(standing -> standing.barred() != null)
                    .count();
            List<Standing> sent = standings.stream()
                    .filter(standing ->
                            standing.barred() == null && standing.shape().lacking() == null)
                    .toList();
            List<String> warnings = views.settingsWarnings(tx, settings, connection.destination(), true);
            standings.stream()
                    .filter(standing -> standing.barred() == null)
                    .map(standing -> standing.shape().lacking())
                    .filter(Objects::nonNull)
                    .findFirst()
                    .ifPresent(reason -> warnings.add("Some members would be held. The first one's reason: " + reason));
            List<ObjectNode> profiles = sent.isEmpty()
                    ? madeUp(connection, 1, now)
                    : sent.stream()
                            .limit(SHOWN_PROFILES)
                            .map(standing -> asMember(standing, connection, now))
                            .toList();
            return new Review(
                    Math.round(sent.size() * scale),
                    Math.round((standings.size() - sent.size() - barred) * scale),
                    Math.round(barred * scale),
                    members == sampled.size(),
                    settings.backfill(),
                    firstRequest(connection, profiles, warnings, now),
                    sent.isEmpty(),
                    warnings);
        });
    }

    private static ObjectNode asMember(Standing standing, Connection connection, Instant now) {
        return new Differ(
                        connection.activation(), connection.standings().mapper().noAttributes(), now)
                .entry(standing)
                .content();
    }

    private static List<ObjectNode> madeUp(Connection connection, int count, Instant now) {
        return SourceProfiles.sample(connection, count, now).stream()
                .map(profile -> SourceProfiles.map(Fields.of(profile), connection))
                .toList();
    }

    private static @Nullable Request firstRequest(
            Connection connection, List<ObjectNode> profiles, List<String> warnings, Instant now) {
        Redactor redactor = new Redactor(connection.secrets());
        try {
            Rendered rendered = connection.render(
                    SourceProfiles.batch(connection
                            .destination()
                            .aggregation()
                            .group(profiles)
                            .get(0)),
                    now);
            warnings.addAll(rendered.warnings());
            return redactor.mask(rendered.request());
        } catch (BadInput e) {
            warnings.add("The request cannot be rendered: " + redactor.mask(String.valueOf(e.getMessage())));
            return null;
        }
    }
}
