package dev.usher.activation;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.activation.Activation.State;
import dev.usher.audience.Audience;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.delivery.Lanes;
import dev.usher.destination.AudienceTemplate.Event;
import dev.usher.destination.Destination;
import dev.usher.http.Problem;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.oauth.Accounts;
import dev.usher.outbound.Redactor;
import io.vertx.core.Future;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates, edits, pauses and deletes activations, and follows edits to their destinations and audiences. */
public final class Activator {
    private static final Logger LOG = LoggerFactory.getLogger(Activator.class);
    private static final int MAX_ACTIVATIONS = 500;
    private static final String CREDENTIALS = "credentials";
    private static final String SEND_EXITS = "sendExits";

    private final Database database;
    private final Connections connections;
    private final Activations activations;
    private final SettingsReader reader;
    private final Accounts accounts;
    private final Lanes lanes;
    private final Partner partner;
    private final Clock clock;

    public Activator(Database database, Connections connections, Lanes lanes, Partner partner, Clock clock) {
        this.database = database;
        this.connections = connections;
        this.activations = connections.activations();
        this.reader = connections.reader();
        this.accounts = connections.accounts();
        this.lanes = lanes;
        this.partner = partner;
        this.clock = clock;
        accounts.onConnected((tx, id) -> resumeIf(tx, id, state -> state != State.PAUSED));
        reader.destinations().onChange(this::destinationEdited);
        reader.destinations()
                .guardDeletion((tx, id) -> refuseIfUsed(
                        "destination",
                        activation -> activation.settings().destinationId().equals(id)));
        reader.audiences().onEdit(this::audienceRenamed);
        reader.audiences()
                .guardDeletion(audience -> refuseIfUsed(
                        "audience",
                        activation -> activation.link(audience.id()).isPresent()
                                || activation
                                        .settings()
                                        .suppressionAudienceIds()
                                        .contains(audience.id())));
        database.mirror(tx -> activations.all().forEach(activation -> startLane(activation.id())), "activation");
    }

    private void startLane(String id) {
        lanes.add(new OutboxSource(id, database, connections, new PartnerSync(id, database, connections, partner)));
    }

    public Activation create(Fields body) {
        String id = UUID.randomUUID().toString();
        ObjectNode document = body.node().deepCopy().without(CREDENTIALS);
        database.run(tx -> {
            if (activations.all().size() >= MAX_ACTIVATIONS) {
                throw new BadInput("There are already " + MAX_ACTIVATIONS + " activations, which is the limit.");
            }
            Instant now = clock.instant();
            Settings settings = reader.read(Fields.of(document));
            Destination destination = reader.destination(settings);
            Activation draft = connect(
                    tx, new Activation(id, document, settings, List.of(), State.ACTIVE, null, 1, now, now), body);
            new PartnerCalls(id).add(tx, destination, Event.VALIDATE, null);
            new PartnerCalls(id).add(tx, destination, Event.CREATE_DESTINATION, null);
            activations.save(
                    tx, new Relinking(tx, connections.of(draft), reader.audiences(), partner, now).apply(true));
            tx.afterCommit(() -> startLane(id));
        });
        return activations.get(id);
    }

    /** Fields that the patch leaves out stay as they are, as do those within {@code customerData} and {@code limits}. */
    public Activation edit(String id, Fields patch) {
        return edit(id, patch, old -> patched(old, patch));
    }

    /** Takes the body that would create it. */
    public Activation replace(String id, Fields body) {
        Fields whole = Fields.of(body.node()
                .deepCopy()
                .set(CREDENTIALS, body.objectOrEmpty(CREDENTIALS).node()));
        return edit(id, whole, old -> whole.node().deepCopy().without(CREDENTIALS));
    }

    private Activation edit(String id, Fields patch, UnaryOperator<ObjectNode> newDocument) {
        database.run(tx -> {
            Activation old = activations.get(id);
            if (patch.has("destinationId")
                    && !patch.text("destinationId").equals(old.settings().destinationId())) {
                throw patch.bad("destinationId", "cannot be changed; create another activation");
            }
            Activation edited = reread(tx, old, newDocument.apply(old.document()));
            if (patch.has(CREDENTIALS)) {
                edited = connect(tx, edited, patch);
            } else if (patch.has("customerData")) {
                accounts.save(
                        tx,
                        id,
                        reader.destination(edited.settings()),
                        Fields.of(accounts.shownCredentials(id)),
                        reader.customerData(edited.settings()));
            }
            new PartnerCalls(id).add(tx, reader.destination(edited.settings()), Event.UPDATE_DESTINATION, null);
            activations.save(
                    tx,
                    new Relinking(tx, connections.of(edited), reader.audiences(), partner, clock.instant())
                            .apply(patch.flag(SEND_EXITS, true)));
        });
        return activations.get(id);
    }

    static ObjectNode patched(ObjectNode old, Fields patch) {
        ObjectNode document = old.deepCopy();
        document.setAll(patch.node());
        for (String nested : List.of("customerData", "limits", "aliases")) {
            ObjectNode merged = Fields.of(old).objectOrEmpty(nested).node().deepCopy();
            Fields given = patch.objectOrEmpty(nested);
            given.node().properties().stream()
                    .filter(field -> !isShownBack(
                            given, field.getKey(), merged.path(field.getKey()).asText()))
                    .forEach(field -> merged.set(field.getKey(), field.getValue()));
            merged.removeNulls();
            document.set(nested, merged);
        }
        return document.remove(List.of(CREDENTIALS, SEND_EXITS));
    }

    /** Whether the field only repeats what a reply showed of the stored value, which then stays. */
    private static boolean isShownBack(Fields given, String name, String stored) {
        String text = given.node().path(name).asText();
        if (text.equals(Redactor.MASK)) {
            return true;
        }
        boolean masked = text.contains(Redactor.MASK);
        if (masked && !text.equals(Redactor.maskUrl(stored))) {
            throw given.bad(name, "holds " + Redactor.MASK + " in place of a secret; give the whole value");
        }
        return masked;
    }

    private Activation connect(Tx tx, Activation activation, Fields body) {
        Settings settings = activation.settings();
        if (accounts.save(
                tx,
                activation.id(),
                reader.destination(settings),
                body.objectOrEmpty(CREDENTIALS),
                reader.customerData(settings))) {
            return awaiting(activation);
        }
        return activation.state() == State.PAUSED ? activation : activation.withState(State.ACTIVE, null);
    }

    private static Activation awaiting(Activation activation) {
        return activation.withState(
                State.AWAITING_AUTHORIZATION,
                "Open authorizationUrl to let Usher use the destination. Changes wait until then.");
    }

    /** The next edition. Whatever was held or is waiting gets another chance under it. */
    private Activation reread(Tx tx, Activation old, ObjectNode document) {
        Settings settings = reader.read(Fields.of(document));
        Backfills backfills = new Backfills(old.id());
        // Another alias is another list at the partner, which has none of the members yet.
        boolean realiased = old.links().stream()
                .anyMatch(link -> settings.aliases().containsKey(link.audienceId())
                        && !Objects.equals(settings.aliases().get(link.audienceId()), link.partnerId()));
        if (realiased) {
            new Ledger(old.id()).forgetDigests(tx);
        }
        if (realiased || !settings.sendsAlike(old.settings())) {
            backfills.start(tx, Backfills.ALL_TOLD);
        }
        if (settings.backfill() && !(old.settings().backfill() && settings.sendsAlike(old.settings()))) {
            settings.audienceIds().forEach(audienceId -> backfills.start(tx, audienceId));
        }
        new Outbox(old.id()).releaseHeld(tx);
        retryNow(tx, old.id());
        return old.edited(document, settings, clock.instant());
    }

    private void retryNow(Tx tx, String id) {
        new PartnerCalls(id).retryNow(tx);
        lanes.retryNow(tx, id);
    }

    private void destinationEdited(String destinationId) {
        database.run(tx -> activations.all().stream()
                .filter(activation -> activation.settings().destinationId().equals(destinationId))
                .forEach(activation -> {
                    try {
                        activations.save(tx, reread(tx, activation, activation.document()));
                    } catch (BadInput e) {
                        activations.save(
                                tx,
                                activation.withState(
                                        State.PAUSED,
                                        "The destination was edited and no longer fits: " + e.getMessage()
                                                + ". Edit the activation, then resume."));
                    }
                }));
    }

    private void audienceRenamed(Tx tx, Audience audience) {
        for (Activation activation : activations.all()) {
            activation.link(audience.id()).ifPresent(link -> {
                new PartnerCalls(activation.id())
                        .add(
                                tx,
                                reader.destination(activation.settings()),
                                Event.UPDATE,
                                PartnerCalls.describe(audience, link.partnerId()));
                activations.save(tx, activation.edited(activation.document(), activation.settings(), clock.instant()));
            });
        }
    }

    public Activation pause(String id) {
        database.run(tx -> {
            Activation activation = activations.get(id);
            if (activation.state() != State.PAUSED) {
                activations.save(
                        tx, activation.withState(State.PAUSED, "Paused by request. Changes wait until it resumes."));
            }
        });
        return activations.get(id);
    }

    /** Also tries at once whatever is waiting to be retried. */
    public Activation resume(String id) {
        database.run(tx -> {
            Activation activation = activations.get(id);
            if (activation.state() == State.AWAITING_AUTHORIZATION) {
                throw Problem.conflict("This activation awaits authorization. Open its authorizationUrl first.");
            }
            if (!reader.read(Fields.of(activation.document())).sendsAlike(activation.settings())) {
                activations.save(tx, reread(tx, activation, activation.document()));
            }
            resumeIf(tx, id, state -> true);
            if (activation.state() == State.PAUSED && accounts.needsAuthorization(id)) {
                activations.change(tx, id, Activator::awaiting);
            }
        });
        return activations.get(id);
    }

    private void resumeIf(Tx tx, String id, Predicate<State> wanted) {
        activations.change(
                tx,
                id,
                activation -> wanted.test(activation.state()) ? activation.withState(State.ACTIVE, null) : activation);
        retryNow(tx, id);
    }

    /** @param resend whether members that the destination already has are sent too */
    public Activation backfill(String id, boolean resend) {
        database.run(tx -> {
            activations.get(id).settings().audienceIds().forEach(audienceId -> new Backfills(id).start(tx, audienceId));
            if (resend) {
                new Ledger(id).forgetDigests(tx);
            }
            activations.revise(tx, id);
        });
        return activations.get(id);
    }

    /** Ends its pending work. The destination is not told of exits; unmap the audiences first for that. */
    public void delete(String id) {
        tellPartnerOfDeletion(activations.get(id));
        database.run(tx -> {
            activations.delete(tx, id);
            accounts.delete(tx, id);
            new Outbox(id).deleteAll(tx);

            new Backfills(id).deleteAll(tx);
            new PartnerCalls(id).deleteAll(tx);
            lanes.end(tx, id);
        });
    }

    /** A partner that is down must not keep an activation from being deleted. */
    private void tellPartnerOfDeletion(Activation activation) {
        if (reader.destination(activation.settings())
                .audienceTemplate()
                .filter(template -> template.has(Event.DELETE_DESTINATION))
                .isPresent()) {
            Future.succeededFuture(activation)
                    .compose(known -> partner.call(connections.of(known), Event.DELETE_DESTINATION, null))
                    .onFailure(failure -> LOG.warn(
                            "The partner was not told that {} is deleted: {}", activation, failure.getMessage()))
                    .otherwiseEmpty()
                    .toCompletionStage()
                    .toCompletableFuture()
                    .join();
        }
    }

    private void refuseIfUsed(String what, Predicate<Activation> uses) {
        activations.all().stream().filter(uses).findFirst().ifPresent(activation -> {
            throw Problem.conflict("The activation \"" + activation.settings().name() + "\" uses this " + what
                    + ", or is still sending its exits. Change or delete that activation first.");
        });
    }
}
