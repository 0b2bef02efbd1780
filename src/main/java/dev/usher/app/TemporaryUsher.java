package dev.usher.app;

import dev.usher.json.BadInput;
import dev.usher.outbound.Outbound;
import dev.usher.outbound.Request;
import dev.usher.outbound.Response;
import dev.usher.outbound.Sender;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A server for trying things out: it may call loopback, and its data goes when it closes. */
public final class TemporaryUsher implements AutoCloseable {
    private final Parts parts = new Parts();
    private final Usher usher;

    /** @param arguments as for {@code serve}, without {@code --data-dir}. Of an option given twice, the last counts */
    public TemporaryUsher(List<String> arguments, Map<String, String> environment, Clock clock) {
        ServeOptions options = new ServeOptions();
        if (Main.commandLine(options, Map.of())
                .setOverwrittenOptionsAllowed(true)
                .parseArgs(arguments.toArray(String[]::new))
                .hasMatchedOption("--data-dir")) {
            throw new BadInput("--data-dir", "cannot be given, since this server's data is temporary");
        }
        options.allowedNetworks.addAll(List.of("127.0.0.0/8", "::1/128"));
        try {
            options.dataDir =
                    parts.add(TemporaryFolder.create("usher-temporary")).path();
            usher = parts.add(Usher.start(options, environment, clock));
        } catch (RuntimeException e) {
            parts.close();
            throw e;
        }
    }

    public Usher usher() {
        return usher;
    }

    /**
     * Opens an {@code authorizationUrl} as a browser would, for a provider that asks nothing, as the mock does.
     *
     * @return whether it redirected straight back, and the server took its code
     */
    public boolean signInAtOnce(String authorizationUrl) {
        try (Sender sender = outbound().newSender(1)) {
            return get(sender, authorizationUrl)
                    .flatMap(response -> response.header("Location"))
                    .filter(location -> location.startsWith(usher.url() + "/"))
                    .flatMap(location -> get(sender, location))
                    .filter(response -> response.status() < 400)
                    .isPresent();
        }
    }

    private static Optional<Response> get(Sender sender, String url) {
        return Optional.ofNullable(sender.send(new Request("GET", url, List.of(), ""), Duration.ofSeconds(30))
                .otherwiseEmpty()
                .await());
    }

    Outbound outbound() {
        return usher.delivery.testing.outbound();
    }

    @Override
    public synchronized void close() {
        parts.close();
    }
}
