package dev.usher.testing;

import static org.awaitility.Awaitility.await;

import dev.usher.app.Main;
import dev.usher.app.ServeOptions;
import dev.usher.app.Usher;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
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

    public final TestClock clock = new TestClock();
    /** Read when the server starts or restarts. */
    public final Map<String, String> environment = new ConcurrentHashMap<>(Map.of("USHER_ADMIN_TOKEN", TOKEN));

    private final Path folder = newFolder();
    private final List<String> arguments = new ArrayList<>(List.of("--port", "0", "--allow-network", "127.0.0.0/8"));
    private volatile Usher server;

    public TestUsher(String... options) {
        this(Store.SQLITE, options);
    }

    public TestUsher(Store store, String... options) {
        arguments.addAll(List.of("--data-dir", folder.toString()));
        arguments.addAll(store.arguments());
        arguments.addAll(List.of(options));
        start();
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
        try (Stream<Path> files = Files.walk(folder)) {
            files.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Path newFolder() {
        try {
            return Files.createTempDirectory("usher-test");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
