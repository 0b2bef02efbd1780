package dev.usher.audience;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.http.Problem;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.profile.MergePolicies;
import java.time.Clock;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;

/** The audience definitions, compiled once and held in memory. Thread-safe. */
public final class Audiences {
    private static final int MAX_AUDIENCES = 4000;

    private final Database database;
    private final MergePolicies policies;
    private final Clock clock;
    private volatile Catalog catalog = new Catalog(List.of());
    private BiConsumer<Tx, Audience> onEdit = (tx, audience) -> {};
    private Consumer<Audience> deletionGuard = audience -> {};

    public Audiences(Database database, MergePolicies policies, Clock clock) {
        this.database = database;
        this.policies = policies;
        this.clock = clock;
        database.mirror(this::load, "audience");
        policies.onChange(tx -> Jobs.remerge(
                tx,
                catalog.all().stream()
                        .filter(audience ->
                                !audience.rule().reads().profileRoots().isEmpty())
                        .map(Audience::id)
                        .toList(),
                clock.instant()));
        policies.guardDeletion(id -> refuseIfAny(
                audience -> id.equals(audience.mergePolicyId()),
                "The merge policy is used by the audience \"%s\". Change that first."));
    }

    private void load(Tx tx) {
        Catalog known = catalog;
        catalog = new Catalog(tx.list("SELECT * FROM audience ORDER BY created_at, id", row -> {
            ObjectNode document = row.object("document");
            Optional<Audience> same =
                    known.find(row.text("id")).filter(old -> old.document().equals(document));
            return same.isPresent()
                    ? same.get()
                    : Audience.parse(
                            row.text("id"), Fields.of(document), row.instant("created_at"), row.instant("updated_at"));
        }));
    }

    /** Called in the transaction that changes an audience's name or description. */
    public void onEdit(BiConsumer<Tx, Audience> listener) {
        onEdit = listener;
    }

    /** The guard throws if the audience is in use. */
    public void guardDeletion(Consumer<Audience> guard) {
        deletionGuard = guard;
    }

    Catalog catalog() {
        return catalog;
    }

    /** Oldest first. */
    public List<Audience> all() {
        return catalog.all().stream()
                .sorted(Comparator.comparing(Audience::createdAt).thenComparing(Audience::name))
                .toList();
    }

    public Optional<Audience> find(String id) {
        return catalog.find(id);
    }

    public Audience get(String id) {
        return find(id).orElseThrow(() -> Problem.notFound("audience", id));
    }

    /** Takes a definition in Adobe's shape, and starts a job that evaluates the existing profiles. */
    public Audience create(Fields document) {
        Instant now = clock.instant();
        Audience audience = Audience.parse(UUID.randomUUID().toString(), document, now, now);
        return database.write(tx -> {
            if (catalog.all().size() >= MAX_AUDIENCES) {
                throw new BadInput("There are already " + MAX_AUDIENCES + " audiences, which is the limit.");
            }
            save(tx, audience);
            Jobs.start(tx, List.of(audience.id()), now);
            return audience;
        });
    }

    /** @param edit makes the new definition from the present one */
    public Audience update(String id, Function<Audience, Fields> edit) {
        return database.write(tx -> {
            Audience old = get(id);
            Audience audience = Audience.parse(id, edit.apply(old), old.createdAt(), clock.instant());
            save(tx, audience);
            if (!old.rule().text().equals(audience.rule().text())
                    || !Objects.equals(old.mergePolicyId(), audience.mergePolicyId())) {
                Jobs.start(tx, List.of(id), clock.instant());
            }
            if (!old.name().equals(audience.name()) || !old.description().equals(audience.description())) {
                onEdit.accept(tx, audience);
            }
            return audience;
        });
    }

    private void save(Tx tx, Audience audience) {
        refuseIfAny(
                other -> other.name().equals(audience.name()) && !other.id().equals(audience.id()),
                "An audience named \"%s\" already exists. Choose another name.");
        if (audience.mergePolicyId() != null
                && policies.find(audience.mergePolicyId()).isEmpty()) {
            throw new BadInput("mergePolicyId", "names no merge policy; leave it out to use the default");
        }
        Catalog changed = catalog.with(audience);
        tx.update("""
                INSERT INTO audience (id, document, created_at, updated_at) VALUES (?, ?, ?, ?)
                ON CONFLICT (id) DO UPDATE SET document = excluded.document, updated_at = excluded.updated_at""", audience.id(), audience.document(), audience.createdAt(), audience.updatedAt());
        tx.update(
                "INSERT INTO audience_state (audience_id, size) VALUES (?, 0) ON CONFLICT (audience_id) DO UPDATE SET last_error = NULL",
                audience.id());
        tx.afterCommit(() -> catalog = changed);
    }

    public void delete(String id) {
        database.run(tx -> {
            deletionGuard.accept(get(id));
            refuseIfAny(
                    other -> other.rule().reads().audienceIds().contains(id),
                    "The audience \"%s\" refers to this one with inSegment. Change that first.");
            Catalog changed = catalog.without(id);
            tx.update("DELETE FROM audience WHERE id = ?", id);
            Memberships.deleteAudience(tx, id);
            Sizes.deleteAudience(tx, id);
            tx.afterCommit(() -> catalog = changed);
        });
    }

    private void refuseIfAny(Predicate<Audience> obstacle, String message) {
        catalog.all().stream().filter(obstacle).findFirst().ifPresent(audience -> {
            throw Problem.conflict(message.formatted(audience.name()));
        });
    }

    static void recordError(Tx tx, String id, String error) {
        tx.update("UPDATE audience_state SET last_error = ? WHERE audience_id = ?", error, id);
    }

    static Optional<String> lastError(Tx tx, String id) {
        return tx.first(
                "SELECT last_error FROM audience_state WHERE audience_id = ? AND last_error IS NOT NULL",
                row -> row.text("last_error"),
                id);
    }
}
