package dev.usher.app;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.usher.json.BadInput;
import dev.usher.mock.Behaviour;
import dev.usher.mock.MockEndpoints;
import dev.usher.mock.Received;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "mock",
        sortOptions = false,
        description = "Runs mock destinations and an OAuth2 provider, and prints each request they get.")
final class MockCommand implements Callable<Integer> {
    @Option(
            names = "--host",
            paramLabel = "HOST",
            defaultValue = "127.0.0.1",
            description = "Address to listen on (127.0.0.1).")
    String host;

    @Option(
            names = "--port",
            paramLabel = "PORT",
            defaultValue = "8089",
            description = "Port to listen on; 0 picks a free one (8089).")
    int port;

    @Option(names = "--dir", paramLabel = "DIR", description = "Serve the WireMock stubs in DIR/mappings instead.")
    @Nullable
    Path folder;

    @Option(names = "--quiet", description = "Do not print requests.")
    boolean quiet;

    @Option(names = "--delay", paramLabel = "TIME", defaultValue = "0", description = "Answer this late, such as 2s.")
    Duration delay;

    @Option(names = "--failure-rate", paramLabel = "SHARE", description = "Fail this share of requests, from 0 to 1.")
    double failureRate;

    @Option(
            names = "--failure-status",
            paramLabel = "STATUS",
            defaultValue = "503",
            description = "Fail with this status (503).")
    int failureStatus;

    @Option(names = "--rate-limit", paramLabel = "N", description = "Answer 429 beyond this many requests a second.")
    int rateLimit;

    @Option(
            names = "--token-lifetime",
            paramLabel = "TIME",
            defaultValue = "1h",
            description = "How long access tokens last (1h).")
    Duration tokenLifetime;

    @Override
    public Integer call() throws InterruptedException {
        Behaviour behaviour = behaviour();
        PrintWriter out = new PrintWriter(System.out, true, UTF_8);
        Consumer<Received> log = quiet ? received -> {} : received -> out.println(received.describe());
        MockEndpoints mock =
                MockEndpoints.start(host, port, new MockEndpoints.Options(folder, Clock.systemUTC(), behaviour, log));
        return Foreground.run(mock, () -> out.println("The mock endpoints are ready at " + mock.url()));
    }

    private Behaviour behaviour() {
        try {
            return Behaviour.HEALTHY
                    .slow(delay)
                    .failing(failureRate, failureStatus)
                    .limitedTo(rateLimit)
                    .withTokenLifetime(tokenLifetime);
        } catch (BadInput e) {
            throw switch (e.field()) {
                case "delayMillis" -> new BadInput("--delay", "must be at most 1h");
                case "tokenLifetimeSeconds" -> new BadInput("--token-lifetime", "must be from 1s to 365d");
                default ->
                    new BadInput("--" + e.field().replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT), e.reason());
            };
        }
    }
}
