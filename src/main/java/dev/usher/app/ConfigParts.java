package dev.usher.app;

import dev.usher.activation.Connections;
import dev.usher.config.Config;
import dev.usher.config.Folder;
import dev.usher.config.Stores;
import dev.usher.dataset.Ingest;
import dev.usher.http.Problem;
import dev.usher.json.BadInput;
import dev.usher.outbound.Outbound;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Config as code, connected to the parts that hold the set-up. */
final class ConfigParts {
    private static final Logger LOG = LoggerFactory.getLogger(ConfigParts.class);

    private final Config config;

    ConfigParts(
            Base base, DataParts data, Ingest ingest, DeliveryParts delivery, Outbound outbound, CollectParts collect) {
        Connections connections = delivery.views.connections();
        Stores stores = new Stores(
                base.database(),
                base.secrets(),
                connections.reader().namespaces(),
                data.registry,
                ingest,
                connections,
                delivery.activator,
                collect.datastreams,
                activation -> Stream.concat(
                                Stream.ofNullable(activation.reason()),
                                base.database().read(tx -> delivery.views.advice(tx, activation)).stream())
                        .toList());
        config = new Config(stores, base.cluster(), live -> new SetUpCopy(base, live, outbound));
        config.mount(base.routes());
    }

    void applyAtStart(Path folder) {
        try {
            config.apply(Folder.read(folder), false).lines().forEach(line -> LOG.info("{}", line));
        } catch (BadInput | Problem e) {
            throw new BadInput("--config", "cannot be applied. " + e.getMessage());
        }
    }
}
