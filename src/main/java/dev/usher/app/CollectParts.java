package dev.usher.app;

import dev.usher.access.Secrets;
import dev.usher.collect.Arrivals;
import dev.usher.collect.CollectRoutes;
import dev.usher.collect.Datastreams;
import dev.usher.collect.Gateway;
import dev.usher.collect.batch.BatchRoutes;
import dev.usher.collect.batch.ImportBatches;
import dev.usher.collect.batch.ScheduleImporter;
import dev.usher.collect.edge.AudienceLookup;
import dev.usher.collect.edge.EdgeRoutes;
import dev.usher.collect.mediacollection.CollectionRoutes;
import dev.usher.collect.openavt.OpenAvtRoutes;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.http.Routes;
import dev.usher.identity.Namespaces;
import dev.usher.journal.Journal;
import dev.usher.media.MediaRoutes;
import dev.usher.media.PlaybackIds;
import dev.usher.media.Playbacks;
import dev.usher.xdm.Identity;
import io.vertx.core.Vertx;
import java.time.Clock;
import java.util.Set;

/** Every way in for events, and the media stage behind them, built and connected. */
final class CollectParts {
    final Datastreams datastreams;
    final Arrivals arrivals = new Arrivals();
    final Playbacks playbacks;
    final ImportBatches batches;

    CollectParts(
            Vertx vertx,
            Database database,
            Journal journal,
            Routes routes,
            Secrets secrets,
            Namespaces namespaces,
            ServeOptions options,
            Clock clock) {
        PlaybackIds playbackIds = new PlaybackIds(database, journal, secrets);
        datastreams = new Datastreams(database);
        playbacks = new Playbacks(journal, playbackIds, options.mediaReorderWindow, options.eventRetention);

        batches = new ImportBatches(database, new ScheduleImporter(), options.eventRetention, clock);

        Gateway gateway = new Gateway(routes, journal, playbackIds, datastreams, arrivals, clock);
        new CollectionRoutes(gateway).mount();
        new EdgeRoutes(gateway, new AudienceLookup(vertx, database, journal, namespaces)).mount();
        new OpenAvtRoutes(gateway).mount();
        new BatchRoutes(batches).mount(routes);
        new CollectRoutes(datastreams, arrivals).mount(routes);
        new MediaRoutes(database, clock).mount(routes);
    }

    /** Leaves the person in no playback and among no arrivals. */
    void erase(Tx tx, Set<Identity> identities) {
        playbacks.erase(tx, identities);
        tx.afterCommit(() -> arrivals.erase(identities));
    }
}
