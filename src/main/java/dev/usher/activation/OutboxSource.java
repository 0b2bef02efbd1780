package dev.usher.activation;

import dev.usher.audience.Jobs;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.delivery.Batch;
import dev.usher.delivery.Delivery;
import dev.usher.delivery.Item;
import dev.usher.delivery.Limits;
import dev.usher.delivery.OpenDeliveries;
import dev.usher.delivery.Source;
import dev.usher.delivery.Target;
import dev.usher.destination.Aggregation;
import dev.usher.identity.Graphs;
import dev.usher.json.BadInput;
import dev.usher.xdm.Identity;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** An activation as its lane sees it. Apart from {@link #replay}, only that lane's thread calls it. */
final class OutboxSource implements Source {
    private static final int PAGE = 1000;
    private static final int LARGE_PAGE = 2000;
    private static final Duration QUICK = Duration.ofMillis(100);

    private final String id;
    private final Database database;
    private final Connections connections;
    private final Activations activations;
    private final PartnerSync partner;
    private final Outbox outbox;
    private final Ledger ledger;
    private final OpenDeliveries open;
    private @Nullable Connection connection;
    private long quickUntilNanos = System.nanoTime();

    OutboxSource(String id, Database database, Connections connections, PartnerSync partner) {
        this.id = id;
        this.database = database;
        this.connections = connections;
        this.activations = connections.activations();
        this.partner = partner;
        this.outbox = new Outbox(id);
        this.ledger = new Ledger(id);
        this.open = new OpenDeliveries(id);
    }

    @Override
    public String id() {
        return id;
    }

    @Override
    public Optional<Target> target() {
        return connection().map(Target.class::cast);
    }

    private Optional<Connection> connection() {
        return activations
                .find(id)
                .filter(activation -> activation.state() == Activation.State.ACTIVE)
                .flatMap(activation -> {
                    try {
                        if (connection == null || connection.activation() != activation) {
                            connection = connections.of(activation);
                        }
                        return Optional.of(connection);
                    } catch (BadInput e) {
                        database.run(tx -> pause(tx, e.getMessage() + " Put that right, then resume.", false));
                        return Optional.empty();
                    }
                });
    }

    @Override
    public Optional<Plan> plan(Set<Long> inFlight, Instant now) {
        long revision = activations.revision(id);
        return connection().flatMap(current -> {
            partner.step(current, now);
            Aggregation aggregation = current.destination().aggregation();
            int pageSize = pageSize(aggregation, current.limits());
            boolean toppedUp = database.read(
                    tx -> tailIsNeeded(tx, pageSize) || backfillIsNeeded(tx, current.activation(), pageSize));
            if (toppedUp) {
                database.run(tx -> topUp(tx, current.activation(), pageSize, now));
            }
            Optional<Plan> plan = database.read(tx -> {
                        List<Outbox.Entry> page = ripe(outbox.due(tx, pageSize), aggregation, now);
                        return page.isEmpty()
                                ? Optional.<Planning>empty()
                                : Optional.of(new Planning(tx, current.standings(), page, open, inFlight, now));
                    })
                    .map(planning -> new Plan(planning.batches(aggregation), planning.superseded(), tx -> {
                        if (activations.revision(id) != revision) {
                            return false;
                        }
                        planning.commit(tx);
                        topUp(tx, current.activation(), pageSize, now);
                        if (planning.size() == pageSize) {
                            tx.afterCommit(() -> quickUntilNanos = System.nanoTime() + QUICK.toNanos());
                        }
                        return true;
                    }));
            return plan.or(() -> toppedUp ? Optional.of(new Plan(List.of(), Set.of(), tx -> true)) : Optional.empty());
        });
    }

    /** What can be sent at once; or more, with fewer writes, if a full page has just gone out in no time. */
    private int pageSize(Aggregation aggregation, Limits limits) {
        boolean quick = limits.requestsPerSecond() == 0 && quickUntilNanos - System.nanoTime() > 0;
        int requests = Math.min(
                limits.concurrency() * (quick ? 3 : 1), (quick ? LARGE_PAGE : PAGE) / aggregation.maxProfiles());
        return aggregation.maxProfiles() * Math.max(1, requests);
    }

    /** Sees to it that a page is due, if there is one to be had. */
    private void topUp(Tx tx, Activation activation, int pageSize, Instant now) {
        if (tailIsNeeded(tx, pageSize)) {
            outbox.tail().advance(tx, pageSize);
        }
        if (backfillIsNeeded(tx, activation, pageSize)) {
            new Backfills(id).advance(tx, Math.max(PAGE, pageSize), now);
        }
    }

    private boolean tailIsNeeded(Tx tx, int pageSize) {
        return !outbox.tail().isEmpty(tx) && !outbox.hasDue(tx, Outbox.Urgency.LIVE, pageSize);
    }

    /** It waits for suppression audiences to be evaluated, or it would send those they will bar. */
    private boolean backfillIsNeeded(Tx tx, Activation activation, int pageSize) {
        return !new Backfills(id).running(tx).isEmpty()
                && !outbox.hasDue(tx, Outbox.Urgency.BULK, pageSize)
                && activation.settings().suppressionAudienceIds().stream()
                        .noneMatch(audienceId -> Jobs.latestFor(tx, audienceId)
                                .filter(Jobs.Job::isOpen)
                                .isPresent());
    }

    /** Full batches go at once; the rest waits until one of them has reached the batch age. */
    private static List<Outbox.Entry> ripe(List<Outbox.Entry> due, Aggregation aggregation, Instant now) {
        int full = due.size() - due.size() % aggregation.maxProfiles();
        boolean aged = aggregation.maxAge().isZero()
                || due.subList(full, due.size()).stream()
                        .anyMatch(entry ->
                                !entry.since().plus(aggregation.maxAge()).isAfter(now));
        return aged ? due : due.subList(0, full);
    }

    @Override
    public boolean isOvertaken(Batch batch, Instant now) {
        return connection()
                .map(current -> database.read(tx -> {
                    List<Told> rows = ledger.ofTargets(
                            tx,
                            batch.items().stream()
                                    .flatMap(item -> item.identities().stream())
                                    .toList());
                    Set<Long> changed = outbox
                            .of(tx, rows.stream().map(Told::profileId).toList())
                            .stream()
                            .map(Outbox.Entry::profileId)
                            .collect(Collectors.toSet());
                    boolean anyMayHaveChanged = !outbox.tail().isEmpty(tx);
                    List<Told> suspects = rows.stream()
                            .filter(row -> anyMayHaveChanged || changed.contains(row.profileId()))
                            .toList();
                    Map<Identity, Set<String>> truth = new HashMap<>();
                    suspects.forEach(row -> truth.put(row.target(), Set.of()));
                    current.standings()
                            .of(
                                    tx,
                                    Graphs.holding(
                                            tx,
                                            suspects.stream().map(Told::source).toList()))
                            .values()
                            .forEach(standing ->
                                    standing.targets().forEach(target -> truth.replace(target, standing.memberOf())));
                    return batch.items().stream()
                            .anyMatch(item -> item.identities().stream()
                                    .map(truth::get)
                                    .anyMatch(memberOf -> memberOf != null && !memberOf.containsAll(realized(item))));
                }))
                .orElse(false);
    }

    private static List<String> realized(Item item) {
        return item.audienceIds().stream()
                .filter(audienceId -> item.content()
                        .at("/segmentMembership/ups/" + audienceId + "/status")
                        .asText()
                        .equals("realized"))
                .toList();
    }

    @Override
    public void settled(Tx tx, Delivery delivery) {
        outbox.releaseWaiting(tx, delivery.sequence());
    }

    @Override
    public void abandoned(Tx tx, Batch batch) {
        ledger.doubt(tx, batch);
    }

    @Override
    public void requeue(Tx tx, Batch batch) {
        outbox.mark(tx, ledger.doubt(tx, batch), Outbox.Urgency.LIVE, Outbox.FRONT);
    }

    @Override
    public void replay(Tx tx, Batch batch) {
        outbox.mark(tx, ledger.doubt(tx, batch), Outbox.Urgency.BULK, Outbox.FRONT);
        activations.revise(tx, id);
    }

    @Override
    public void pause(Tx tx, String reason, boolean needsReconnect) {
        activations.change(
                tx,
                id,
                activation -> needsReconnect
                        ? activation.withState(Activation.State.RECONNECT, "Needs reconnect. " + reason)
                        : activation.withState(Activation.State.PAUSED, reason));
    }
}
