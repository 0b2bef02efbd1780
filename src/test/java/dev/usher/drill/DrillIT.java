package dev.usher.drill;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.Json;
import dev.usher.testing.Site;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

class DrillIT {
    /** Holds each node's log, and is kept if the drill fails. */
    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    @Test
    void aClusterWithKafkaLosesNothingThroughOneFaultOfEachKind() {
        assertThat(new Drill(Setup.KAFKA, 4500, Fault.values().length, 1, folder).run(rig -> {}))
                .matches(Checker.Result::isClean);
    }

    @Test
    void theCheckerCatchesAJournalThatDropsEntriesAndAnOutboxThatDropsChanges() {
        Checker.Result result = new Drill(Setup.EMBEDDED, 1000, 0, 1, folder).run(rig -> {
            rig.execute(
                    "CREATE TRIGGER lossy BEFORE INSERT ON journal WHEN NEW.body LIKE '%\"_id\":\"7-3\"%' BEGIN SELECT RAISE(IGNORE); END");
            rig.execute(
                    "CREATE TRIGGER deaf BEFORE INSERT ON outbox WHEN NEW.profile_id % 3 = 0 BEGIN SELECT RAISE(IGNORE); END");
        });

        assertThat(result.lost()).isPositive();
        assertThat(result.wrongFinalStates()).isPositive();
    }

    @Test
    void theCheckerCatchesARegisterThatIgnoresOptOuts() {
        Checker.Result result = new Drill(Setup.EMBEDDED, 400, 0, 1, folder)
                .run(rig -> rig.execute(
                        "CREATE TRIGGER forgetful BEFORE INSERT ON refusal BEGIN SELECT RAISE(IGNORE); END"));

        assertThat(result.lost()).isZero();
        assertThat(result.wrongFinalStates()).isPositive();
        assertThat(result.sentAfterOptOut()).isPositive();
    }

    @Test
    void theCheckerCatchesAnOvertakenWordARepeatUnderAnotherIdAndADoubleCount() {
        String body = "[{\"identityMap\":{\"ecid\":[{\"id\":\"1\"}]},\"status\":\"%s\"}]";
        Checker checker = new Checker(
                Stream.of("old realized", "new exited", "newest exited", "old realized")
                        .map(word ->
                                new Partner.Arrival("/open", word.split(" ")[0], body.formatted(word.split(" ")[1])))
                        .toList(),
                Stream.of("newest", "new", "old")
                        .<JsonNode>map(id -> Json.object().put("id", id).put("status", "delivered"))
                        .toList());

        checker.check(
                new Checker.Expected(List.of(), 80, 500),
                Site.json("{'attributes':{'viewing':{'timePlayed':160}}}"),
                Json.read("[{\"bitrateAverage\":500}]"));
        checker.checkDestinations(
                List.of(new Checker.Standing(List.of("ecid:1"), Optional.empty(), false, false, Optional.empty())));

        assertThat(checker.result()).isEqualTo(new Checker.Result(0, 1, 1, 0, 1, 1, 1));
    }

    @TestFactory
    @EnabledIfSystemProperty(named = "usher.drill", matches = ".+", disabledReason = "run it with ./drill")
    Stream<DynamicTest> longDrill() {
        return Stream.of(System.getProperty("usher.drill").split(","))
                .map(name -> DynamicTest.dynamicTest(
                        name,
                        () -> assertThat(new Drill(
                                                Setup.valueOf(name.toUpperCase(Locale.ROOT)),
                                                100_000,
                                                30,
                                                Long.getLong("usher.seed", 1),
                                                Files.createDirectory(folder.resolve(name)))
                                        .run(rig -> {}))
                                .matches(Checker.Result::isClean)));
    }
}
