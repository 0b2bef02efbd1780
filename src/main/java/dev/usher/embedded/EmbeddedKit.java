package dev.usher.embedded;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.app.TemporaryUsher;
import dev.usher.destination.Draft;
import dev.usher.mock.MockEndpoints;
import dev.usher.testkit.Audience;
import dev.usher.testkit.Destination;
import dev.usher.testkit.Mock;
import dev.usher.testkit.UsherKit;
import dev.usher.testkit.Viewer;
import dev.usher.xdm.Ecid;
import dev.usher.xdm.Sha256;
import java.nio.file.Path;
import java.sql.Driver;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeMap;

/** One test's server and mock. The kit finds this class and its constructor by name. */
public final class EmbeddedKit implements UsherKit, AutoCloseable {
    private final TestClock clock = new TestClock(Instant.now().truncatedTo(ChronoUnit.SECONDS));
    private final TemporaryUsher temporary;
    private final MockEndpoints mock;
    private final Admin admin;

    private record Defined(String id, String name) implements Audience {}

    public EmbeddedKit(List<String> options, Map<String, String> environment, Duration timeout) {
        // DriverManager has looked for drivers already, and in the test's class loader.
        ServiceLoader.load(Driver.class).forEach(Objects::requireNonNull);
        // With a clock that stands still, a reorder window would never pass.
        List<String> all = new ArrayList<>(List.of("--port", "0", "--media-reorder-window", "0"));
        all.addAll(options);
        temporary = new TemporaryUsher(all, environment, clock);
        try {
            mock = MockEndpoints.start("127.0.0.1", 0, MockEndpoints.Options.quiet(clock));
        } catch (RuntimeException e) {
            temporary.close();
            throw e;
        }
        admin = new Admin(temporary, clock, timeout);
    }

    @Override
    public Audience audience(String name, String rule) {
        JsonNode created = admin.post(
                "/data/core/ups/segment/definitions",
                Map.of("name", name, "expression", Map.of("type", "PQL", "format", "pql/text", "value", rule)));
        admin.await(
                "Usher to evaluate \"" + name + "\"",
                () -> admin.get("/data/core/ups/segment/jobs").findValuesAsText("status").stream()
                        .noneMatch(Set.of("QUEUED", "PROCESSING")::contains));
        return new Defined(created.path("id").asText(), name);
    }

    @Override
    public Destination preset(String name) {
        return KitDestination.preset(admin, mock.url(), name);
    }

    @Override
    public Destination destination(Path folder) {
        return new KitDestination(admin, mock.url(), Admin.checked(() -> new Draft(List.of(folder), null).blueprint()));
    }

    @Override
    public Viewer viewer(String name) {
        String email = name + "@example.com";
        return viewer(Map.of(
                "CRMID",
                name,
                Ecid.NAMESPACE,
                Ecid.fromFpid(name),
                "Email",
                email,
                "Email_LC_SHA256",
                Sha256.hex(email.strip().toLowerCase(Locale.ROOT))));
    }

    @Override
    public Viewer viewer(Map<String, String> identities) {
        if (identities.isEmpty()) {
            throw new IllegalArgumentException("A viewer needs an identity, such as Map.of(\"CRMID\", \"42\").");
        }
        return new KitViewer(admin, new TreeMap<>(identities));
    }

    @Override
    public Instant now() {
        return clock.instant();
    }

    @Override
    public void advance(Duration time) {
        if (time.isNegative()) {
            throw new IllegalArgumentException("The clock only moves forward.");
        }
        admin.awaitProcessed();
        clock.advance(time);
    }

    @Override
    public Mock mock() {
        return new KitMock(mock);
    }

    @Override
    public String url() {
        return temporary.usher().url();
    }

    @Override
    public String adminToken() {
        return temporary.usher().adminToken();
    }

    @Override
    public void close() {
        try (mock) {
            temporary.close();
        }
    }
}
