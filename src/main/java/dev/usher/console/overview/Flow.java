package dev.usher.console.overview;

import dev.usher.activation.Activation;
import dev.usher.activation.Outbox;
import dev.usher.audience.Audience;
import dev.usher.audience.Jobs;
import dev.usher.audience.Memberships;
import dev.usher.audience.Sizes;
import dev.usher.db.Tx;
import dev.usher.delivery.Deliveries;
import dev.usher.delivery.Tally;
import dev.usher.identity.Graphs;
import dev.usher.journal.Journal;
import dev.usher.profile.Events;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How much each stage of the pipeline holds, and how far behind it is: the age of the oldest work waiting for it.
 *
 * @param unprocessed events that are acknowledged and have yet to reach a profile
 * @param backlog profiles with a change that is not in a delivery yet
 */
record Flow(
        long events,
        @Nullable Instant lastEventAt,
        long unprocessed,
        long profiles,
        Duration profileLag,
        int audiences,
        long memberships,
        Duration audienceLag,
        int activations,
        long backlog,
        Duration activationLag,
        Tally delivered,
        Duration deliveryLag,
        boolean moving) {
    private static final Duration STILL_AFTER = Duration.ofMinutes(1);

    static Flow of(Tx tx, Journal journal, List<Audience> audiences, List<Activation> activations, Instant now) {
        List<Outbox> outboxes = activations.stream()
                .map(activation -> new Outbox(activation.id()))
                .toList();
        Optional<Instant> lastEventAt = Events.lastReceivedAt(tx);
        return new Flow(
                Events.countEver(tx),
                lastEventAt.orElse(null),
                journal.unprocessed(),
                Graphs.count(tx),
                lag(journal.log().readUpTo(tx).stream(), now),
                audiences.size(),
                audiences.stream()
                        .mapToLong(audience -> Sizes.of(tx, audience.id()))
                        .sum(),
                lag(
                        Stream.concat(
                                Memberships.firstRecheck(tx).stream(), Jobs.next(tx).map(Jobs.Job::createdAt).stream()),
                        now),
                activations.size(),
                outboxes.stream()
                        .mapToLong(
                                outbox -> outbox.count(tx, Outbox.State.DUE) + outbox.count(tx, Outbox.State.WAITING))
                        .sum(),
                lag(outboxes.stream().flatMap(outbox -> outbox.oldest(tx).stream()), now),
                Tally.total(tx, null),
                lag(Deliveries.oldestOpen(tx).stream(), now),
                lastEventAt.filter(now.minus(STILL_AFTER)::isBefore).isPresent());
    }

    private static Duration lag(Stream<Instant> waitingSince, Instant now) {
        return waitingSince
                .filter(now::isAfter)
                .min(Comparator.naturalOrder())
                .map(oldest -> Duration.between(oldest, now))
                .orElse(Duration.ZERO);
    }
}
