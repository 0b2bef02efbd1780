package dev.usher.bench;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Comparator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Hands out empty folders and databases, all syncing each commit, and removes them at the end. */
final class Stores implements AutoCloseable {
    private final Path root = Files.createTempDirectory("usher-benchmark");
    private final @Nullable EmbeddedPostgres postgres;
    private int count;

    Stores(boolean postgresql) throws IOException {
        postgres = postgresql
                ? EmbeddedPostgres.builder()
                        .setDataDirectory(root.resolve("postgresql"))
                        .setServerConfig("fsync", "on")
                        .setServerConfig("synchronous_commit", "on")
                        .setServerConfig("shared_buffers", "1GB")
                        .setServerConfig("max_wal_size", "4GB")
                        .start()
                : null;
    }

    boolean isPostgresql() {
        return postgres != null;
    }

    Path folder() {
        try {
            return Files.createDirectory(root.resolve("folder" + count++));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A JDBC URL. */
    String database() {
        if (postgres == null) {
            return "jdbc:sqlite:" + folder().resolve("baseline.db")
                    + "?journal_mode=WAL&synchronous=FULL&cache_size=-64000&busy_timeout=60000";
        }
        String name = "store" + count++;
        try (Connection connection = postgres.getPostgresDatabase().getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("CREATE DATABASE " + name);
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
        return postgres.getJdbcUrl("postgres", name);
    }

    static void delete(Path folder) {
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() throws IOException {
        if (postgres != null) {
            postgres.close();
        }
        delete(root);
    }
}
