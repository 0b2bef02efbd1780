package dev.usher.embedded;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.app.TemporaryUsher;
import dev.usher.app.Usher;
import dev.usher.http.Problem;
import dev.usher.json.BadInput;
import dev.usher.json.Json;
import dev.usher.simulator.Server;
import dev.usher.simulator.Simulator;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** The kit's way to its server: the same routes that users call, and waiting in real time. */
final class Admin {
    private static final Duration POLL = Duration.ofMillis(10);

    final TemporaryUsher temporary;
    final Usher usher;
    final Clock clock;
    final Simulator simulator;
    private final Server server;
    private final Duration timeout;

    Admin(TemporaryUsher temporary, Clock clock, Duration timeout) {
        this.temporary = temporary;
        this.usher = temporary.usher();
        this.clock = clock;
        this.timeout = timeout;
        server = new Server(usher.url());
        simulator = new Simulator(usher.url(), clock);
    }

    /** A test cannot name the server's exceptions, so a refusal becomes one of the JDK's. */
    static <T> T checked(Supplier<T> work) {
        try {
            return work.get();
        } catch (BadInput | Problem e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    JsonNode get(String path) {
        return call("GET", path, "");
    }

    JsonNode post(String path, Object body) {
        return call("POST", path, body);
    }

    private JsonNode call(String method, String path, Object body) {
        return Json.read(checked(() -> server.send(method, path, body, usher.adminToken()))
                .body());
    }

    void awaitProcessed() {
        await("Usher to process what it was sent", () -> usher.journal().unprocessed() == 0);
    }

    /** For the server's own work, which a short timeout meant for deliveries must not cut off. */
    void await(String what, BooleanSupplier done) {
        if (poll(timeout.plusSeconds(30), () -> Optional.of(done.getAsBoolean()).filter(yes -> yes))
                .isEmpty()) {
            throw new AssertionError("Waited in vain for " + what + ".");
        }
    }

    /** @param why is asked only on failure */
    <T> T await(String what, Supplier<Optional<T>> found, Supplier<String> why) {
        return poll(timeout, found)
                .orElseThrow(() -> new AssertionError(
                        "Waited " + timeout.toMillis() / 1000.0 + " s for " + what + ".\n" + why.get()));
    }

    private static <T> Optional<T> poll(Duration patience, Supplier<Optional<T>> look) {
        long start = System.nanoTime();
        Optional<T> found = look.get();
        while (found.isEmpty()
                && System.nanoTime() - start < patience.toNanos()
                && !Thread.currentThread().isInterrupted()) {
            LockSupport.parkNanos(POLL.toNanos());
            found = look.get();
        }
        return found;
    }
}
