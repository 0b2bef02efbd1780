package dev.usher.dataset;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.http.Problem;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.schema.Catalogue;
import dev.usher.schema.Registry;
import dev.usher.schema.Schema;
import dev.usher.xdm.Ids;
import java.time.Clock;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Every dataset, held in memory. Thread-safe. */
public final class Datasets {
    private static final int MAX_DATASETS = 200;
    static final Schema OPEN = Catalogue.openProfile();

    private final Database database;
    private final Registry registry;
    private final Clock clock;
    private final List<BiConsumer<Tx, Dataset>> deletionListeners = new CopyOnWriteArrayList<>();
    private volatile Map<String, Dataset> byId = Map.of();

    public Datasets(Database database, Registry registry, Clock clock) {
        this.database = database;
        this.registry = registry;
        this.clock = clock;
        database.mirror(tx -> byId = load(tx), "dataset");
    }

    private static Map<String, Dataset> load(Tx tx) {
        return tx.list("SELECT document FROM dataset", row -> row.json("document", Dataset.class)).stream()
                .collect(Collectors.toMap(Dataset::id, dataset -> dataset));
    }

    /** The listener runs inside the deletion, and may refuse it. */
    public void onDelete(BiConsumer<Tx, Dataset> listener) {
        deletionListeners.add(listener);
    }

    public List<Dataset> all() {
        return byId.values().stream()
                .sorted(Comparator.comparing(Dataset::table))
                .toList();
    }

    boolean isEmpty() {
        return byId.isEmpty();
    }

    List<Dataset> withSchema(String schemaId) {
        return byId.values().stream()
                .filter(dataset -> schemaId.equals(dataset.schemaId()))
                .toList();
    }

    public Optional<Dataset> find(String id) {
        return Optional.ofNullable(byId.get(id));
    }

    public Optional<Dataset> find(String id, Schema.Content content) {
        return find(id).filter(dataset -> schemaOf(dataset).content() == content);
    }

    public Dataset get(String id) {
        return find(id).orElseThrow(() -> Problem.notFound("dataset", id));
    }

    public Catalogue catalogue() {
        return registry.catalogue();
    }

    public Schema schemaOf(Dataset dataset) {
        return dataset.schemaId() == null
                ? OPEN
                : catalogue().schema(dataset.schemaId()).orElseThrow();
    }

    public Dataset create(Fields given) {
        return database.write(tx -> {
            if (byId.size() >= MAX_DATASETS) {
                throw new BadInput("There are already " + MAX_DATASETS + " datasets, which is the limit.");
            }
            return save(tx, parse(Ids.hex().substring(0, 24), given, clock.instant()));
        });
    }

    public Dataset update(String id, Function<ObjectNode, Fields> edit) {
        return database.write(tx -> {
            Dataset old = get(id);
            Dataset next = parse(id, edit.apply(old.view()), old.created());
            if (!Objects.equals(old.schemaId(), next.schemaId())) {
                throw new BadInput("schemaRef", "cannot be changed; make a new dataset");
            }
            return save(tx, next);
        });
    }

    private Dataset parse(String id, Fields given, Instant created) {
        Optional<Schema> schema = Optional.of("schemaRef")
                .filter(given::has)
                .map(given::object)
                .map(ref -> catalogue()
                        .schema(ref.text("id"))
                        .orElseThrow(() -> ref.bad("id", "is not the $id of one of your schemas")));
        Fields tags = given.objectOrEmpty("tags");
        Dataset dataset = new Dataset(
                id,
                given.text("name", 128).strip(),
                given.optionalText("description").orElse(""),
                schema.map(Schema::id).orElse(null),
                tags.names().stream().collect(Collectors.toMap(name -> name, tags::texts)),
                created,
                clock.instant());
        if (dataset.hasProfileTag("enabled:true")
                && schema.filter(one -> !one.isProfileEnabled()).isPresent()) {
            throw tags.bad(
                    "unifiedProfile",
                    "needs a schema that is enabled for Profile. Add \"union\" to its meta:immutableTags");
        }
        if (byId.values().stream()
                .anyMatch(other -> !other.id().equals(id) && other.table().equals(dataset.table()))) {
            throw given.bad("name", "is taken by another dataset; queries would call both " + dataset.table());
        }
        return dataset;
    }

    private Dataset save(Tx tx, Dataset dataset) {
        tx.update(
                "INSERT INTO dataset (id, document) VALUES (?, ?) ON CONFLICT (id) DO UPDATE SET document = excluded.document",
                dataset.id(),
                Json.write(dataset));
        reloadAfter(tx);
        return dataset;
    }

    public void delete(String id) {
        database.run(tx -> {
            Dataset dataset = get(id);
            deletionListeners.forEach(listener -> listener.accept(tx, dataset));
            tx.update("DELETE FROM dataset WHERE id = ?", id);
            Rows.drop(tx, id);
            Refusals.drop(tx, id);
            Activity.drop(tx, id);
            reloadAfter(tx);
        });
    }

    private void reloadAfter(Tx tx) {
        Map<String, Dataset> next = load(tx);
        tx.afterCommit(() -> byId = next);
    }
}
