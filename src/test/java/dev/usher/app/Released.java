package dev.usher.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.usher.db.Copies;
import dev.usher.db.Database;
import dev.usher.journal.Entry;
import dev.usher.journal.TableLog;
import dev.usher.json.Fields;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import dev.usher.xdm.Event;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Data that released versions wrote, in folders that are never edited or written again. Each has a key, a SQLite file
 * and, but for the first release, a dump of a PostgreSQL database on which the same things were done.
 *
 * <p>Their times are the test clock's, which starts at the same instant in every run, so no retention ever passes.
 */
final class Released {
    private static final Path FOLDERS = Path.of("src", "test", "resources", "released");
    private static final String KEY = "secret.key";
    private static final String FILE = "usher.db";
    private static final String DUMP = "postgresql.sql";

    /** Writing starts this far back, so that what a test does next is later than all that is stored. */
    private static final Duration HEAD_START = Duration.ofMinutes(2);

    private Released() {}

    /** The releases, without the untidy folders, which hold other data and list it in a README. */
    static List<String> versions() throws IOException {
        try (Stream<Path> folders = Files.list(FOLDERS)) {
            return folders.map(folder -> folder.getFileName().toString())
                    .filter(name -> !name.endsWith("-untidy"))
                    .sorted()
                    .toList();
        }
    }

    /** Starts a server, and with it the migrations, on a copy of the named folder's data. */
    static TestUsher open(String name, Store store, String... options) {
        Path folder = FOLDERS.resolve(name);
        if (store == Store.SQLITE) {
            return start(folder, List.of(KEY, FILE), List.of(options));
        }
        List<String> database = store.arguments();
        try {
            fill(database.get(1), folder);
        } catch (IOException | SQLException e) {
            throw new IllegalStateException("Cannot load " + folder + " into PostgreSQL", e);
        }
        return start(
                folder,
                List.of(KEY),
                Stream.concat(database.stream(), Stream.of(options)).toList());
    }

    private static void fill(String url, Path folder) throws IOException, SQLException {
        if (Files.exists(folder.resolve(DUMP))) {
            try (Connection connection = DriverManager.getConnection(url);
                    Statement statement = connection.createStatement()) {
                statement.setEscapeProcessing(false);
                statement.execute(Files.readString(folder.resolve(DUMP)));
            }
        } else {
            // Restoring migrates the file that it is given.
            try (TemporaryFolder copy = TemporaryFolder.create("usher-released")) {
                Copies.fileToPostgresql(
                        Files.copy(folder.resolve(FILE), copy.path().resolve(FILE)), url);
            }
        }
    }

    private static TestUsher start(Path folder, List<String> files, List<String> options) {
        try (TemporaryFolder chosen = TemporaryFolder.create("usher-released")) {
            for (String file : files) {
                Files.copy(folder.resolve(file), chosen.path().resolve(file));
            }
            return TestUsher.on(chosen.path(), options);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /**
     * Makes a new folder by using a server on each database. Needs {@code pg_dump}, no older than the tests' PostgreSQL.
     *
     * @param unprocessed the identity of an event that is left in the journal
     */
    static void write(String name, Consumer<TestUsher> use, String unprocessed)
            throws IOException, InterruptedException {
        Path folder = Files.createDirectory(FOLDERS.resolve(name));
        try (TestUsher usher = new TestUsher()) {
            Entry last = useAndStop(usher, use, unprocessed);
            try (Database database = Store.SQLITE.open(usher.folder())) {
                database.run(tx -> TableLog.insert(tx, List.of(last)));
            }
            for (String file : List.of(KEY, FILE)) {
                Files.copy(usher.folder().resolve(file), folder.resolve(file));
            }
        }
        try (TestUsher usher = start(folder, List.of(KEY), Store.POSTGRESQL.arguments())) {
            Entry last = useAndStop(usher, use, unprocessed);
            String url = usher.option("--database");
            try (Database database = Database.postgresql(url, "test")) {
                database.run(tx -> TableLog.insert(tx, List.of(last)));
            }
            Files.writeString(folder.resolve(DUMP), dump(url));
        }
    }

    private static Entry useAndStop(TestUsher usher, Consumer<TestUsher> use, String unprocessed) {
        Instant opening = usher.clock.instant();
        usher.restartAfter(HEAD_START.negated());
        use.accept(usher);
        usher.awaitProcessed();
        usher.server().close();
        Instant now = usher.clock.instant();
        assertThat(now).as("the time at which writing ends").isBefore(opening);
        return Entry.of(Event.parse(Fields.of(Site.identified(unprocessed)), now), now);
    }

    private static String dump(String url) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(
                        "pg_dump",
                        "--no-owner",
                        "--no-privileges",
                        "--encoding=UTF8",
                        "--inserts",
                        url.substring("jdbc:".length()))
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        String sql = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as("the exit code of pg_dump").isZero();
        // Commands for psql, and a setting that a newer pg_dump writes and an older server refuses.
        return sql.replaceAll("(?m)^(\\\\(un)?restrict \\w+|SET transaction_timeout = 0;)\\R", "");
    }
}
