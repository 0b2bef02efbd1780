package dev.usher.app;

import dev.usher.access.Secrets;
import dev.usher.cluster.Cluster;
import dev.usher.cluster.NodeRole;
import dev.usher.cluster.PostgresCluster;
import dev.usher.db.Database;
import dev.usher.journal.Journal;
import dev.usher.journal.KafkaLog;
import dev.usher.journal.KafkaSettings;
import dev.usher.journal.Log;
import dev.usher.journal.TableLog;
import dev.usher.json.BadInput;
import dev.usher.media.IdlePings;
import dev.usher.operations.Backup;
import java.nio.file.Files;
import java.time.Clock;
import java.util.Map;

/** The data folder, the database and the journal, opened as the options say. */
final class Storage {
    final Secrets secrets;
    final String adminToken;
    final Database database;
    final Cluster cluster;
    final Journal journal;
    final IdlePings idlePings = new IdlePings();

    Storage(ServeOptions options, Map<String, String> environment, Clock clock, Parts parts) {
        if (options.database == null && (options.kafka != null || options.roles.size() < NodeRole.values().length)) {
            throw new BadInput(
                    options.kafka != null ? "--kafka" : "--roles",
                    "is for nodes that share a PostgreSQL database. Give --database too.");
        }
        if (options.kafka == null && options.kafkaProperties != null) {
            throw new BadInput("--kafka-properties", "needs --kafka");
        }
        DataFolder folder = parts.add(new DataFolder(options.dataDir));
        if (options.database == null && Files.exists(folder.resolve(Backup.DATABASE + ".moved"))) {
            throw new BadInput("The data in " + folder + " was moved to PostgreSQL. Give --database.");
        }
        secrets = new Secrets(folder.secret(environment.get("USHER_SECRET_KEY"), Backup.KEY, Secrets::newKey));
        adminToken = folder.secret(environment.get("USHER_ADMIN_TOKEN"), Backup.TOKEN, Secrets::newToken);
        if (options.database == null) {
            database = parts.add(Database.sqlite(folder.resolve(Backup.DATABASE)));
            cluster = Cluster.ALONE;
        } else {
            String nodeId = NodeId.of(folder);
            database = parts.add(Database.postgresql(options.database, nodeId));
            cluster = parts.add(new PostgresCluster(database, nodeId, options.roles));
        }
        secrets.checkAgainst(database);
        if (options.kafka == null) {

            journal = parts.add(new Journal(database, new TableLog(database)));
        } else {
            Log log = parts.add(new KafkaLog(
                    database,
                    KafkaSettings.read(options.kafka, options.kafkaTopic, options.kafkaProperties),
                    idlePings,
                    clock));
            journal = parts.add(new Journal(database, log));
        }
    }
}
