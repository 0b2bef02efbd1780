package dev.usher.activation;

import dev.usher.activation.Activation.Link;
import dev.usher.activation.Activation.Stage;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.delivery.Deliveries;
import dev.usher.destination.AudienceTemplate;
import dev.usher.destination.AudienceTemplate.Event;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one activation's audiences in step with the partner's, a call at a time, and drops an unmapped audience, a
 * former place or a closing activation once its exits have arrived. Owned by the lane's thread, which it never makes wait for the partner.
 */
final class PartnerSync {
    private static final long LEAVING_CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    private final Database database;
    private final Connections connections;
    private final Partner partner;
    private final PartnerCalls calls;
    private final Runnable delete;
    private @Nullable UnderWay underWay;
    private long leavingCheckedAt = System.nanoTime();

    private record UnderWay(PartnerCalls.Pending call, Future<Optional<String>> outcome) {}

    /** @param delete deletes the activation */
    PartnerSync(String activationId, Database database, Connections connections, Partner partner, Runnable delete) {
        this.delete = delete;
        this.database = database;
        this.connections = connections;
        this.partner = partner;
        this.calls = new PartnerCalls(activationId);
    }

    void step(Connection connection, Instant now) {
        if (System.nanoTime() - leavingCheckedAt > LEAVING_CHECK_NANOS) {
            Activation activation = connection.activation();
            activation.formers().forEach(this::dropIfLeft);
            activation
                    .places(stage -> stage == Stage.LEAVING)
                    .forEach((audienceId, placeId) -> dropIfLeft(connection, audienceId, placeId));
            if (activation.closing()
                    && activation.links().isEmpty()
                    && activation.formers().isEmpty()
                    && database.<Boolean>read(tx -> calls.all(tx).isEmpty())) {
                delete.run();
                return;
            }
            leavingCheckedAt = System.nanoTime();
        }
        UnderWay current = underWay;
        if (current != null && current.outcome().isComplete()) {
            database.run(tx -> record(tx, current, now));
            underWay = null;
        } else if (current == null
                && connection.destination().audienceTemplate().isPresent()) {
            database.read(tx -> calls.next(tx, now))
                    .ifPresent(call ->
                            underWay = new UnderWay(call, partner.call(connection, call.event(), audienceOf(call))));
        }
    }

    /** An update that was queued behind the create learns the partner's id only now. */
    private AudienceTemplate.@Nullable Audience audienceOf(PartnerCalls.Pending call) {
        AudienceTemplate.Audience audience = call.audience();
        if (audience == null || call.event() != Event.UPDATE) {
            return audience;
        }
        String partnerId = connections
                .activations()
                .find(calls.activationId())
                .flatMap(activation -> activation.link(audience.id()))
                .map(Link::partnerId)
                .orElse(null);
        return new AudienceTemplate.Audience(audience.id(), audience.name(), audience.description(), partnerId);
    }

    private void record(Tx tx, UnderWay finished, Instant now) {
        PartnerCalls.Pending call = finished.call();
        if (finished.outcome().failed()) {
            calls.failed(tx, call, String.valueOf(finished.outcome().cause().getMessage()), now);
        } else if (calls.done(tx, call) && call.event() == Event.CREATE) {
            connections
                    .activations()
                    .change(
                            tx,
                            calls.activationId(),
                            activation -> activation.withLinks(
                                    activation.links().stream()
                                            .map(link -> link.audienceId().equals(call.audienceId())
                                                    ? link.in(Stage.LIVE)
                                                            .knownAs(finished.outcome()
                                                                    .result()
                                                                    .orElse(link.partnerId()))
                                                    : link)
                                            .toList(),
                                    activation.formers()));
            new Outbox(calls.activationId()).releaseHeld(tx);
        }
    }

    private boolean hasLeft(String audienceId, String placeId) {
        String id = calls.activationId();
        return database.read(tx -> !Deliveries.anyOpenFor(tx, id, audienceId) && !new Ledger(id).mentions(tx, placeId));
    }

    private void dropIfLeft(Activation.Former former) {
        if (hasLeft(former.audience().id(), former.placeId())) {
            database.run(tx -> connections
                    .activations()
                    .change(
                            tx,
                            calls.activationId(),
                            activation -> activation.withLinks(
                                    activation.links(),
                                    activation.formers().stream()
                                            .filter(other -> !other.placeId().equals(former.placeId()))
                                            .toList())));
        }
    }

    private void dropIfLeft(Connection connection, String audienceId, String placeId) {
        String id = calls.activationId();
        if (connection.activation().formers().stream()
                        .noneMatch(former -> former.audience().id().equals(audienceId))
                && hasLeft(audienceId, placeId)) {
            database.run(tx -> connections
                    .activations()
                    .change(
                            tx,
                            id,
                            activation -> activation
                                    .link(audienceId)
                                    .filter(link -> link.stage() == Stage.LEAVING
                                            && link.placeId().equals(placeId))
                                    .map(link -> {
                                        calls.add(
                                                tx,
                                                connection.destination(),
                                                Event.DELETE,
                                                PartnerCalls.describe(
                                                        connections
                                                                .reader()
                                                                .audiences()
                                                                .get(audienceId),
                                                        link.partnerId()));
                                        return activation.withLinks(
                                                activation.links().stream()
                                                        .filter(other -> !other.equals(link))
                                                        .toList(),
                                                activation.formers());
                                    })
                                    .orElse(activation)));
        }
    }
}
