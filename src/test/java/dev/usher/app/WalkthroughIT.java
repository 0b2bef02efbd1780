package dev.usher.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.usher.testing.Jar;
import dev.usher.testing.TestUsher;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WalkthroughIT {
    @Test
    void theManualsCommandsDeliverAViewerAndThenTheirExit(@TempDir Path folder) throws Exception {
        String script = Pattern.compile("(?s)```sh\n(.*?)```")
                .matcher(Files.readString(Path.of("docs", "walkthrough.md")))
                .results()
                .map(block -> block.group(1))
                .collect(Collectors.joining());
        Path log = folder.resolve("shell.log");
        Files.writeString(
                        folder.resolve("usher"),
                        "#!/bin/sh\nexec '%s' -jar '%s' \"$@\"\n"
                                .formatted(
                                        Jar.JAVA, Path.of("target", "usher.jar").toAbsolutePath()))
                .toFile()
                .setExecutable(true);
        try (Jar mock = new Jar(folder, "mock", "--port", "0");
                Jar server = new Jar(folder, "serve", "--port", "0", "--allow-network", "127.0.0.1/32")) {
            ProcessBuilder shell = new ProcessBuilder(
                            "bash", "-euo", "pipefail", "-c", "command -v curl && command -v jq || exit 99\n" + script)
                    .directory(folder.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(log.toFile());
            shell.environment()
                    .putAll(Map.of(
                            "USHER",
                            server.awaitUrl("ready"),
                            "MOCK",
                            mock.awaitUrl("ready"),
                            "USHER_ADMIN_TOKEN",
                            TestUsher.TOKEN));
            Process run = shell.start();
            // The script polls, so one that goes wrong would never end.
            boolean ended = run.waitFor(2, TimeUnit.MINUTES);
            run.destroyForcibly();
            String output = Files.readString(log);
            Assumptions.assumeTrue(run.waitFor() != 99, "the walkthrough needs curl and jq");

            assertThat(ended && run.exitValue() == 0).as(output).isTrue();
            assertThat(output).contains("Created: 1. Updated: 1.", "\"timePlayed\": 60", "\"completions\": 1");
            await().untilAsserted(() -> assertThat(mock.output())
                    .containsSubsequence("POST /api/endpoint -> 200", "5f1c0e4d7a3b", "realized", "exited"));
        }
    }
}
