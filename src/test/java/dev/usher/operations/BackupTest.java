package dev.usher.operations;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.usher.app.Main;
import dev.usher.testing.Hook;
import dev.usher.testing.Receiver;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BackupTest {
    @TempDir
    Path scratch;

    private final Receiver receiver = new Receiver();

    @AfterEach
    void stop() {
        receiver.close();
    }

    @ParameterizedTest
    @CsvSource({"SQLITE,SQLITE", "POSTGRESQL,SQLITE", "POSTGRESQL,POSTGRESQL"})
    void aBackupTakenWhileRunningCarriesOnWhereItLeftOff(Store from, Store to) {
        String file = scratch.resolve("my backup.zip").toString();
        String fans;
        try (TestUsher usher = new TestUsher(from)) {
            fans = fill(usher);
            assertThat(run(
                            from == Store.SQLITE ? List.of() : List.of("--database", usher.option("--database")),
                            "backup",
                            file,
                            "--data-dir",
                            usher.folder().toString()))
                    .startsWith("0 Wrote");
        }
        List<String> target = to.arguments();
        assertThat(run(
                        target,
                        "restore",
                        file,
                        "--data-dir",
                        scratch.resolve("restored").toString()))
                .startsWith("0 Restored");

        assertThat(carryOn(scratch.resolve("restored"), target, fans)).contains("restored from a backup");
    }

    @Test
    void aMoveToPostgresqlNeedsAStoppedServerAndAnEmptyDatabase() {
        try (TestUsher usher = new TestUsher();
                TestUsher used = new TestUsher(Store.POSTGRESQL)) {
            String fans = fill(usher);
            List<String> target = Store.POSTGRESQL.arguments();
            String[] move = {"move", "--data-dir", usher.folder().toString()};
            assertThat(run(target, move)).startsWith("2 ").contains("Another Usher server is using");
            usher.server().close();
            assertThat(run(List.of("--database", used.option("--database")), move))
                    .startsWith("2 ")
                    .contains("Give an empty database");

            assertThat(run(target, move)).startsWith("0 Moved");

            assertThatThrownBy(usher::restart).hasMessageContaining("was moved to PostgreSQL");
            assertThat(carryOn(usher.folder(), target, fans)).doesNotContain("restored");
        }
    }

    @Test
    void aDamagedBackupRestoresNothing() throws IOException {
        Path file = scratch.resolve("backup.zip");
        try (TestUsher usher = new TestUsher()) {
            run(
                    List.of(),
                    "backup",
                    file.toString(),
                    "--data-dir",
                    usher.folder().toString());
        }
        Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 2000));

        assertThat(run(
                        List.of(),
                        "restore",
                        file.toString(),
                        "--data-dir",
                        scratch.resolve("restored").toString()))
                .startsWith("2 ")
                .contains("not a whole Usher backup");
        assertThat(scratch.resolve("restored")).isDirectoryNotContaining(path -> !path.endsWith("lock"));
    }

    /** One profile is delivered, and another waits to be retried, under a secret. */
    private String fill(TestUsher usher) {
        Site site = new Site(usher);
        String fans = site.audience("Fans", "fan = true");
        Hook hook = new Hook(usher, receiver)
                .auth("{'authType':'BEARER'}")
                .with("{'credentials':{'token':'kept-secret'}}")
                .activate(fans);
        site.record("{'fan':true}", "ECID:delivered");
        hook.awaitIdle();
        receiver.answer(503);
        site.record("{'fan':true}", "ECID:waiting");
        hook.awaitStatuses("delivered", "retrying");
        receiver.answer(200);
        return fans;
    }

    /** Returns the list of activations. */
    private String carryOn(Path folder, List<String> database, String fans) {
        try (TestUsher usher = TestUsher.on(folder, database)) {
            usher.clock.advance(Duration.ofMinutes(1));
            new Site(usher).record("{'fan':false}", "ECID:delivered");

            receiver.awaitWords(
                    "ecid:delivered " + fans + " realized",
                    "ecid:waiting " + fans + " realized",
                    "ecid:delivered " + fans + " exited");
            assertThat(receiver.all())
                    .allMatch(request ->
                            request.request().getHeader("Authorization").equals("Bearer kept-secret"));
            return usher.admin().get(Hook.ACTIVATIONS).text();
        }
    }

    /** The exit code, then what was printed. */
    private static String run(List<String> more, String... arguments) {
        StringWriter printed = new StringWriter();
        int code = Main.commandLine(Main.class, Map.of())
                .setOut(new PrintWriter(printed))
                .setErr(new PrintWriter(printed))
                .execute(Stream.concat(Stream.of(arguments), more.stream()).toArray(String[]::new));
        return code + " " + printed;
    }
}
