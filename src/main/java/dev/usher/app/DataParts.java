package dev.usher.app;

import dev.usher.activation.DoNotContact;
import dev.usher.audience.Jobs;
import dev.usher.dataset.Activity;
import dev.usher.dataset.Admission;
import dev.usher.dataset.DatasetRoutes;
import dev.usher.dataset.Datasets;
import dev.usher.dataset.DeclaredFields;
import dev.usher.dataset.Ingest;
import dev.usher.dataset.MappingSetRoutes;
import dev.usher.dataset.MappingSets;
import dev.usher.dataset.Queries;
import dev.usher.dataset.Refusals;
import dev.usher.dataset.Relationships;
import dev.usher.dataset.Rows;
import dev.usher.db.Database;
import dev.usher.importer.Imports;
import dev.usher.pipeline.Chore;
import dev.usher.schema.Registry;
import dev.usher.schema.RegistryRoutes;
import java.time.Clock;
import java.time.Duration;
import java.util.List;

/** Schemas, datasets and mapping sets, built and connected. */
final class DataParts {
    private static final Duration QUERY_TIME_LIMIT = Duration.ofSeconds(10);

    final Registry registry;
    final Datasets datasets;
    final MappingSets mappingSets;
    final Relationships relationships;
    final DeclaredFields declared;
    final Queries queries;

    DataParts(Base base) {
        Database database = base.database();
        Clock clock = base.clock();
        registry = new Registry(database, clock);
        datasets = new Datasets(database, registry, clock);
        mappingSets = new MappingSets(database, registry, clock);
        relationships = new Relationships(datasets, tx -> Jobs.remerge(tx, clock.instant()));
        declared = new DeclaredFields(registry);
        queries = new Queries(database, datasets, QUERY_TIME_LIMIT);
        registry.add(relationships);
        datasets.onDelete(relationships::rowsChanged);

        new RegistryRoutes(registry).mount(base.routes());
        new DatasetRoutes(database, base.journal(), datasets, queries, clock).mount(base.routes());
        new MappingSetRoutes(mappingSets, clock).mount(base.routes());
    }

    Imports imports(Base base, ProfileParts profiles, DoNotContact doNotContact) {
        Ingest ingest = new Ingest(datasets, mappingSets, new Admission(datasets, profiles.namespaces), relationships);
        return new Imports(
                base.database(), ingest, profiles.audiences, doNotContact, base.options().timeZone, base.clock());
    }

    List<Chore> chores(ServeOptions options) {
        Duration retention = options.eventRetention;
        return List.of(
                new Chore(
                        "dataset retention",
                        (tx, now) -> Rows.hasExpired(tx, now.minus(retention)),
                        (tx, now) -> Rows.expire(tx, now.minus(retention))),
                Chore.every(Duration.ofHours(1), "old refusals and imports", (tx, now) -> {
                    Refusals.expire(tx, now.minus(retention));
                    Activity.expire(tx, now);
                    Imports.expire(tx, now, retention);
                }));
    }
}
