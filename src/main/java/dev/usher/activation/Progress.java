package dev.usher.activation;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.usher.db.Tx;
import dev.usher.delivery.Delivery;
import dev.usher.delivery.DeliveryFilter;
import dev.usher.identity.Graph;
import dev.usher.xdm.Identity;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** Where one profile stands with each activation, and why. */
public record Progress(Connections connections) {
    private static final int DELIVERIES_SHOWN = 5;

    public enum Status {
        DELIVERED,
        WAITING,
        HELD,
        PARKED,
        /** Barred by consent or suppression. */
        SUPPRESSED,
        NOT_SENT;

        @JsonValue
        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** @param deliveries the latest that carried any of its identities, newest first */
    public record Step(String id, String name, Status status, String reason, List<Delivery> deliveries) {}

    private record Finding(Status status, String reason) {}

    public List<Step> of(Tx tx, Graph graph) {
        return connections.activations().all().stream()
                .map(activation -> {
                    Standing standing = standing(tx, activation, graph);
                    List<Told> told = new Ledger(activation.id())
                            .ofEither(tx, Set.copyOf(standing.targets()), Set.of(graph.profileId()));
                    List<Delivery> deliveries = told.isEmpty()
                            ? List.of()
                            : new DeliveryFilter(
                                            activation.id(),
                                            null,
                                            null,
                                            told.stream().map(Told::target).toList(),
                                            null,
                                            null)
                                    .before(tx, Long.MAX_VALUE, DELIVERIES_SHOWN);
                    Finding finding = pending(tx, activation, standing, told, deliveries)
                            .orElseGet(() -> settled(tx, activation, standing, told));
                    return new Step(
                            activation.id(),
                            activation.settings().name(),
                            finding.status(),
                            finding.reason(),
                            deliveries);
                })
                .toList();
    }

    /** The identities by which any destination knows this profile. */
    public List<Identity> targets(Tx tx, Graph graph) {
        return connections.activations().all().stream()
                .flatMap(activation -> standing(tx, activation, graph).targets().stream())
                .distinct()
                .toList();
    }

    private Standing standing(Tx tx, Activation activation, Graph graph) {

        return requireNonNull(connections
                .standings(activation, connections.reader().destination(activation.settings()))
                .of(tx, List.of(graph))
                .get(graph.profileId()));
    }

    private static Optional<Finding> pending(
            Tx tx, Activation activation, Standing standing, List<Told> told, List<Delivery> deliveries) {
        Optional<Outbox.Entry> entry = new Outbox(activation.id())
                .of(tx, List.of(standing.profileId())).stream().findFirst();
        Optional<Delivery> open = deliveries.stream()
                .filter(delivery -> delivery.nextAttemptAt() != null)
                .findFirst();
        if (open.isEmpty()
                && entry.filter(found -> found.state() == Outbox.State.HELD).isPresent()) {
            return Optional.of(
                    new Finding(Status.HELD, String.valueOf(entry.get().reason())));
        }
        if (entry.isPresent() || open.isPresent() || new OutboxTail(activation.id()).holds(tx, standing.profileId())) {
            String reason = Optional.ofNullable(activation.reason())
                    .map(why -> "The activation is not sending. " + why)
                    .or(() -> open.map(delivery -> delivery.reason() == null
                            ? "Its delivery is on its way."
                            : "Its delivery is tried again at " + delivery.nextAttemptAt() + ". " + delivery.reason()))
                    .orElse(
                            "Its change is queued, until its batch is full or old enough and the destination has room.");
            return Optional.of(new Finding(Status.WAITING, reason));
        }
        return deliveries.stream()
                .filter(delivery -> delivery.status() == Delivery.Status.PARKED
                        && told.stream().anyMatch(row -> !row.unsureOf().isEmpty()))
                .findFirst()
                .map(delivery -> new Finding(
                        Status.PARKED,
                        requireNonNullElse(delivery.reason(), "Its delivery is parked.")
                                + " Mend that, then replay the delivery."));
    }

    private static Finding settled(Tx tx, Activation activation, Standing standing, List<Told> told) {
        boolean member = activation.settings().audienceIds().stream()
                .map(standing.memberships()::get)
                .anyMatch(membership -> membership != null && membership.isMember());
        if (member && standing.barred() != null) {
            return new Finding(
                    Status.SUPPRESSED,
                    standing.barred()
                            + (told.isEmpty() ? " It was never sent." : " The destination was told it exited."));
        } else if (!member) {
            return told.isEmpty()
                    ? new Finding(Status.NOT_SENT, "It is in none of this activation's audiences.")
                    : new Finding(Status.DELIVERED, "The destination was told it exited.");
        } else if (standing.shape().lacking() != null) {
            return new Finding(Status.HELD, standing.shape().lacking());
        } else if (told.stream().anyMatch(row -> row.memberOf().containsAll(standing.memberOf()))) {
            return new Finding(Status.DELIVERED, "The destination was told it is a member.");
        } else if (!new Backfills(activation.id()).running(tx).isEmpty()) {
            return new Finding(
                    Status.WAITING, "The backfill has yet to reach it. " + requireNonNullElse(activation.reason(), ""));
        }
        return new Finding(
                Status.NOT_SENT,
                "It was a member before the audience was mapped, and backfill is off. Set \"backfill\": true on the activation to send it.");
    }
}
