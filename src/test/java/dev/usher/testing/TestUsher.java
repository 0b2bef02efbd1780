package dev.usher.testing;

import static org.awaitility.Awaitility.await;

import dev.usher.app.Main;
import dev.usher.app.ServeOptions;
import dev.usher.app.TemporaryFolder;
import dev.usher.app.Usher;
import dev.usher.embedded.TestClock;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.awaitility.Awaitility;

/** A whole server in this JVM, on a free loopback port, with a clock that the test moves. */
public final class TestUsher implements AutoCloseable {
    public static final String TOKEN = "test-admin-token";

    static {
        Awaitility.setDefaultTimeout(Duration.ofSeconds(30));
        Awaitility.setDefaultPollDelay(Duration.ZERO);
        Awaitility.setDefaultPollInterval(Duration.ofMillis(5));
    }

    public final TestClock clock;
    /** Read when the server starts or restarts. */
    public final Map<String, String> environment = new ConcurrentHashMap<>(Map.of("USHER_ADMIN_TOKEN", TOKEN));

    private final Path folder;
    private final List<String> arguments = new ArrayList<>(List.of("--port", "0", "--allow-network", "127.0.0.0/8"));
    private volatile Usher server;

    public TestUsher(String... options) {
        this(Store.SQLITE, options);
    }

    public TestUsher(Store store, String... options) {
        this(
                new TestClock(),
                newFolder(),
                Stream.concat(store.arguments().stream(), Stream.of(options)).toList());
    }

    private TestUsher(TestClock clock, Path folder, List<String> options) {
        this.clock = clock;
        this.folder = folder;
        arguments.addAll(List.of("--data-dir", folder.toString()));
        arguments.addAll(options);
        start();
    }

    /** On a copy of a data folder. */
    public static TestUsher on(Path folder, List<String> options) {
        return new TestUsher(new TestClock(), copyOf(folder, file -> true), options);
    }

    /** Another node on this one's database, with the same key, clock and options. */
    public TestUsher peer(String... more) {
        List<String> options =
                new ArrayList<>(arguments.subList(arguments.indexOf("--data-dir") + 2, arguments.size()));
        options.addAll(List.of(more));
        return new TestUsher(clock, copyOf(folder, file -> file.endsWith("secret.key")), options);
    }

    private static Path copyOf(Path folder, Predicate<Path> wanted) {
        Path copy = newFolder();
        try (Stream<Path> files = Files.list(folder)) {
            for (Path file : files.filter(wanted).toList()) {
                Files.copy(file, copy.resolve(file.getFileName().toString()));
            }
            return copy;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public String option(String name) {
        return arguments.get(arguments.indexOf(name) + 1);
    }

    private void start() {
        ServeOptions options = new ServeOptions();
        Main.commandLine(options, Map.of()).parseArgs(arguments.toArray(String[]::new));
        server = Usher.start(options, environment, clock);
    }

    /** Starts again on the same data, and on a new port. */
    public void restart() {
        restartAfter(Duration.ZERO);
    }

    public void restartAfter(Duration downtime) {
        server.close();
        clock.advance(downtime);
        start();
    }

    public Usher server() {
        return server;
    }

    public Path folder() {
        return folder;
    }

    public Client anyone() {
        return new Client(server.url());
    }

    public Client admin() {
        return anyone().with("Authorization", "Bearer " + TOKEN);
    }

    /** Waits until all that was acknowledged has taken effect. */
    public void awaitProcessed() {
        await().until(() -> server.journal().unprocessed() == 0);
    }

    @Override
    public void close() {
        server.close();
        new TemporaryFolder(folder).close();
    }

    private static Path newFolder() {
        return TemporaryFolder.create("usher-test").path();
    }
}
