package dev.usher.collect.edge;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.audience.Membership;
import dev.usher.audience.Memberships;
import dev.usher.collect.Datastream;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.identity.Graph;
import dev.usher.identity.Graphs;
import dev.usher.identity.Namespaces;
import dev.usher.journal.Journal;
import dev.usher.journal.Mark;
import dev.usher.xdm.Identity;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Answers an event with the audiences that its viewer is in once it has taken effect. It never tells attributes. */
public record AudienceLookup(Vertx vertx, Database database, Journal journal, Namespaces namespaces) {
    private static final Duration PATIENCE = Duration.ofSeconds(3);

    /** Never fails, since the event is stored whatever happens here. */
    Future<Handles> addTo(Handles handles, Datastream datastream, List<Identity> identities, Mark position) {
        if (!datastream.audienceLookup() || identities.isEmpty()) {
            return Future.succeededFuture(handles);
        }
        return journal.processed(position, PATIENCE)
                .compose(processed ->
                        vertx.executeBlocking(() -> database.read(tx -> audiences(tx, identities)), false))
                .transform(found -> {
                    if (found.failed()) {
                        handles.warn(
                                "The event is stored, but its audiences were not known in time, so activation:pull is left out.");
                    } else {
                        ArrayNode payload = handles.add("activation:pull", 0);
                        found.result().ifPresent(ids -> write(payload.addObject(), datastream, ids));
                    }
                    return Future.succeededFuture(handles);
                });
    }

    /** On a shared device the identities may be in several profiles; the event's is that of the highest priority. */
    private Optional<List<String>> audiences(Tx tx, List<Identity> given) {
        List<Identity> identities = given.stream().map(namespaces.canon()::of).toList();
        List<Graph> graphs = Graphs.holding(tx, identities);
        return identities.stream()
                .sorted(Comparator.comparingInt(
                        identity -> namespaces.of(identity).priority()))
                .flatMap(identity ->
                        graphs.stream().filter(graph -> graph.find(identity).isPresent()))
                .findFirst()
                .map(graph -> Memberships.of(tx, graph.profileId()).values().stream()
                        .filter(Membership::isMember)
                        .map(Membership::audienceId)
                        .toList());
    }

    private static void write(ObjectNode lookup, Datastream datastream, List<String> audienceIds) {
        ArrayNode segments = lookup.put("type", "profileLookup")
                .put("destinationId", datastream.id())
                .put("alias", datastream.name())
                .putArray("segments");
        audienceIds.forEach(id -> segments.addObject().put("id", id).put("namespace", "ups"));
    }
}
