package dev.usher.config;

import dev.usher.access.Secrets;
import dev.usher.activation.Activation;
import dev.usher.activation.Activator;
import dev.usher.activation.Connections;
import dev.usher.collect.Datastreams;
import dev.usher.dataset.Ingest;
import dev.usher.db.Database;
import dev.usher.identity.Namespaces;
import dev.usher.schema.Registry;
import java.util.List;
import java.util.function.Function;

/**
 * The parts of a server that hold its set-up.
 *
 * @param advice what needs attention about an activation
 */
public record Stores(
        Database database,
        Secrets secrets,
        Namespaces namespaces,
        Registry registry,
        Ingest ingest,
        Connections connections,
        Activator activator,
        Datastreams datastreams,
        Function<Activation, List<String>> advice) {}
