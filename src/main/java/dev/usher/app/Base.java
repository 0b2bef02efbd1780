package dev.usher.app;

import dev.usher.access.Secrets;
import dev.usher.cluster.Cluster;
import dev.usher.db.Database;
import dev.usher.http.Routes;
import dev.usher.journal.Journal;
import io.vertx.core.Vertx;
import java.time.Clock;

/** What every group of parts is built on. */
record Base(
        ServeOptions options,
        Clock clock,
        Parts parts,
        Vertx vertx,
        Database database,
        Cluster cluster,
        Secrets secrets,
        Journal journal,
        Routes routes) {}
