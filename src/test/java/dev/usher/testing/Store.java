package dev.usher.testing;

import dev.usher.db.Database;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jdbi.v3.core.Jdbi;

/** The databases that store tests run on: {@code @ParameterizedTest @EnumSource(Store.class)}. */
public enum Store {
    SQLITE,
    POSTGRESQL;

    private static final AtomicInteger DATABASES = new AtomicInteger();
    private static EmbeddedPostgres postgres;

    /** An empty, migrated database. */
    public Database open(Path folder) {
        return this == SQLITE
                ? Database.sqlite(folder.resolve("usher.db"))
                : Database.postgresql(newPostgresUrl(), "test");
    }

    /** The server's arguments for an empty database of this kind. */
    public List<String> arguments() {
        return this == SQLITE ? List.of() : List.of("--database", newPostgresUrl());
    }

    /** One PostgreSQL serves the whole test run, and stops with it. */
    private static synchronized String newPostgresUrl() {
        try {
            if (postgres == null) {
                postgres = EmbeddedPostgres.builder()
                        .setPGStartupWait(Duration.ofSeconds(60))
                        .start();
            }
            String name = "usher" + DATABASES.incrementAndGet();
            Jdbi.create(postgres.getPostgresDatabase())
                    .useHandle(handle ->
                            handle.execute("CREATE DATABASE " + name + " ENCODING 'UTF8' TEMPLATE template0"));
            return postgres.getJdbcUrl("postgres", name);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
