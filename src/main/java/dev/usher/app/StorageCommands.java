package dev.usher.app;

import dev.usher.json.BadInput;
import dev.usher.operations.Backup;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code backup}, {@code restore} and {@code move}. */
final class StorageCommands {
    private StorageCommands() {}

    abstract static class StorageCommand implements Callable<Integer> {
        @Option(
                names = "--data-dir",
                paramLabel = "DIR",
                defaultValue = "usher-data",
                description = "The server's data folder (usher-data).")
        Path dataDir;

        @Option(names = "--database", paramLabel = "JDBC_URL", description = "The PostgreSQL database.")
        @Nullable
        String database;

        @Spec
        CommandSpec spec;

        /** Returns what to tell the user. */
        abstract String run(Backup backup) throws IOException;

        @Override
        public Integer call() {
            try {
                spec.commandLine().getOut().println(run(new Backup(dataDir, database)));
                return 0;
            } catch (IOException e) {
                throw new BadInput("A file could not be read or written: " + e);
            }
        }
    }

    @Command(name = "backup", description = "Writes a consistent backup. The server may be running.")
    static final class BackupCommand extends StorageCommand {
        @Parameters(paramLabel = "FILE", description = "The zip file to write.")
        Path file;

        @Override
        String run(Backup backup) throws IOException {
            return "Wrote " + file
                    + (backup.write(file)
                            ? ". It holds the secret key, so keep it private."
                            : ". It has no secret key: keep USHER_SECRET_KEY, without which it cannot be used.");
        }
    }

    @Command(
            name = "restore",
            description =
                    "Restores a backup into an empty data folder or, with --database, an empty PostgreSQL database.")
    static final class RestoreCommand extends StorageCommand {
        @Parameters(paramLabel = "FILE", description = "The backup.")
        Path file;

        @Override
        String run(Backup backup) throws IOException {
            try (DataFolder held = new DataFolder(dataDir)) {
                backup.restore(file, Instant.now());
                return "Restored. Start the server with --data-dir " + held
                        + (database == null ? "." : " and the same --database.")
                        + " Destinations may have been sent people since the backup, so each activation sends an exit for every refusal until an admin marks it as rebuilt.";
            }
        }
    }

    @Command(name = "move", description = "Moves a stopped server's data from SQLite to an empty PostgreSQL database.")
    static final class MoveCommand extends StorageCommand {
        @Override
        String run(Backup backup) throws IOException {
            if (database == null) {
                throw new BadInput("--database", "is required: the PostgreSQL database to move to");
            }
            try (DataFolder held = new DataFolder(dataDir)) {
                return "Moved. The old file is now " + backup.moveToPostgresql() + ". Start the server with --data-dir "
                        + held + " and the same --database.";
            }
        }
    }
}
