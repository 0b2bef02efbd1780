package dev.usher.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.usher.access.Secrets;
import dev.usher.testing.TestUsher;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ServerTest {
    @Test
    void healthRoutesAreOpenAndUnknownPathsAreProblems() {
        try (TestUsher usher = new TestUsher()) {
            usher.anyone().get("/healthz").expect(200);
            usher.anyone().get("/readyz").expect(200);
            assertThat(usher.anyone().get("/nowhere").expect(404).header("Content-Type"))
                    .isEqualTo("application/problem+json");
        }
    }

    @Test
    void aMalformedEscapeInAQueryIsTheCallersMistake() throws IOException {
        try (TestUsher usher = new TestUsher();
                Socket socket =
                        new Socket("127.0.0.1", URI.create(usher.server().url()).getPort())) {
            socket.getOutputStream()
                    .write(("GET /admin/v1/deliveries?status=% HTTP/1.0\r\nAuthorization: Bearer " + TestUsher.TOKEN
                                    + "\r\n\r\n")
                            .getBytes(UTF_8));

            assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                    .startsWith("HTTP/1.0 400")
                    .contains("malformed");
        }
    }

    @Test
    void theTokenAndKeyAreGeneratedIntoPrivateFiles() throws IOException {
        try (TestUsher usher = new TestUsher()) {
            usher.environment.remove("USHER_ADMIN_TOKEN");
            usher.restart();

            assertThat(usher.folder().resolve("admin.token"))
                    .hasContent(usher.server().adminToken());
            for (String file : List.of("admin.token", "secret.key")) {
                assertThat(Files.getPosixFilePermissions(usher.folder().resolve(file)))
                        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
            }
        }
    }

    @Test
    void anotherKeyIsRefusedAtStart() {
        try (TestUsher usher = new TestUsher()) {
            usher.environment.put("USHER_SECRET_KEY", Secrets.newKey());

            assertThatThrownBy(usher::restart).hasMessageContaining("written with another secret key");
            usher.environment.remove("USHER_SECRET_KEY");
            usher.restart();
        }
    }

    @Test
    void aSecondServerOnTheSameFolderIsRefused() {
        try (TestUsher usher = new TestUsher()) {
            assertThatThrownBy(() -> new DataFolder(usher.folder()))
                    .hasMessageContaining("Another Usher server is using the data folder");
        }
    }

    @Test
    void optionsReadTheEnvironmentAndFlagsWin() {
        ServeOptions options = new ServeOptions();
        Main.commandLine(
                        options,
                        Map.of("USHER_PORT", "9", "USHER_SANDBOX", "dev", "USHER_ALLOW_NETWORK", "127.0.0.0/8,::1/128"))
                .parseArgs("--port", "7");

        assertThat(options.port).isEqualTo(7);
        assertThat(options.sandbox).isEqualTo("dev");
        assertThat(options.allowedNetworks).containsExactly("127.0.0.0/8", "::1/128");
    }
}
