package dev.usher.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.usher.testing.Jar;
import dev.usher.testing.TestUsher;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WalkthroughIT {
    @Test
    void theManualsCommandsDeliverAHashedEmail(@TempDir Path folder) throws Exception {
        String script = Pattern.compile("(?s)```sh\n(.*?)```")
                .matcher(Files.readString(Path.of("docs", "walkthrough.md")))
                .results()
                .map(block -> block.group(1))
                .collect(Collectors.joining());
        try (Jar mock = new Jar(folder, "mock", "--port", "0");
                Jar server = new Jar(folder, "serve", "--port", "0", "--allow-network", "127.0.0.1/32")) {
            ProcessBuilder shell = new ProcessBuilder(
                            "bash", "-euo", "pipefail", "-c", "command -v curl && command -v jq || exit 99\n" + script)
                    .redirectErrorStream(true);
            shell.environment()
                    .putAll(Map.of(
                            "USHER",
                            server.awaitUrl("ready"),
                            "MOCK",
                            mock.awaitUrl("ready"),
                            "USHER_ADMIN_TOKEN",
                            TestUsher.TOKEN));
            Process run = shell.start();
            String output = new String(run.getInputStream().readAllBytes(), UTF_8);

            Assumptions.assumeTrue(run.waitFor() != 99, "the walkthrough needs curl and jq");
            assertThat(run.exitValue()).as(output).isZero();
            await().untilAsserted(() ->
                    assertThat(mock.output()).contains("POST /api/endpoint -> 200", "5f1c0e4d7a3b", "realized"));
        }
    }
}
