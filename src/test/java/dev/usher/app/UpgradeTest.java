package dev.usher.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.testing.Hook;
import dev.usher.testing.Player;
import dev.usher.testing.Receiver;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Opens the data of each release, on each database. */
class UpgradeTest {
    static Stream<Arguments> releases() throws IOException {
        return Released.versions().stream()
                .flatMap(version -> Stream.of(Store.values()).map(store -> Arguments.of(version, store)));
    }

    @ParameterizedTest
    @MethodSource("releases")
    void aReleasedFolderOpensWholeAndItsWorkCarriesOn(String version, Store store) {
        try (TestUsher usher = Released.open(version, store);
                Receiver receiver = new Receiver()) {
            Site site = new Site(usher);
            usher.awaitProcessed();
            assertThat(site.linkedTo("CRMID:a")).containsExactlyInAnyOrder("CRMID:a", "ECID:1");
            assertThat(site.profile("CRMID:a").at("/attributes/name").asText()).isEqualTo("Zoë");
            assertThat(site.profile("CRMID:a")
                            .at("/attributes/viewing/timePlayed")
                            .asInt())
                    .isEqualTo(45);
            assertThat(site.events("ECID:unprocessed")).hasSize(1);
            JsonNode deliveries = usher.admin().get(Hook.DELIVERIES).json().path("items");
            assertThat(deliveries.findValuesAsText("status")).containsExactly("parked", "delivered");
            assertThat(usher.admin()
                            .get(Hook.DELIVERIES + "/" + deliveries.at("/1/id").asText())
                            .at("/attempts/0/request/body"))
                    .contains("realized");

            assertThat(usher.admin()
                            .get(Hook.DELIVERIES + "?identity=CRMID:a")
                            .json()
                            .path("items")
                            .findValuesAsText("status"))
                    .containsExactly("delivered");

            JsonNode activation = usher.admin().get(Hook.ACTIVATIONS).json().at("/items/0");
            String path = Hook.ACTIVATIONS + "/" + activation.path("id").asText();
            usher.admin()
                    .patch(path, Map.of("customerData", Map.of("url", receiver.url())))
                    .expect(200);
            usher.admin().post(Hook.DELIVERIES + "/replay", "").expect(202);
            usher.admin().post(path + "/resume", "").expect(200);
            String fans = " " + activation.at("/audienceIds/0").asText();
            receiver.awaitWords(
                    "crmid:a" + fans + " exited", "ecid:1" + fans + " exited", "ecid:parked" + fans + " realized");
            assertThat(receiver.all().get(0).request().getHeader("Authorization"))
                    .isEqualTo("Bearer kept-secret");

            usher.clock.advance(Duration.ofMinutes(15));
            assertThat(Player.awaitClose(usher, "ECID:watching")
                            .findValue("timePlayed")
                            .asInt())
                    .isEqualTo(20);
        }
    }

    /** For a release, with {@code pg_dump} installed: {@code mvn -Dquick test -Dtest=UpgradeTest -Dusher.release=NAME}. */
    @Test
    @EnabledIfSystemProperty(named = "usher.release", matches = ".+", disabledReason = "only for making a release")
    void writesTheFolderOfANewRelease() throws IOException, InterruptedException {
        String version = System.getProperty("usher.release");
        Released.write(version, UpgradeTest::leaveWorkUnfinished, "ECID:unprocessed");

        for (Store store : Store.values()) {
            aReleasedFolderOpensWholeAndItsWorkCarriesOn(version, store);
        }
    }

    private static void leaveWorkUnfinished(TestUsher usher) {
        try (Receiver receiver = new Receiver()) {
            Site site = new Site(usher);
            Hook hook = new Hook(usher, receiver)
                    .auth("{'authType':'BEARER'}")
                    .with("{'credentials':{'token':'kept-secret'}}")
                    .activate(site.audience("Fans", "fan = true"));
            site.record("{'fan':true,'name':'Zoë'}", "CRMID:a", "ECID:1");
            hook.awaitIdle();
            receiver.answer(404);
            site.record("{'fan':true}", "ECID:parked");
            hook.awaitStatuses("delivered", "parked");
            hook.act("pause");
            site.record("{'fan':false}", "CRMID:a");
            new Player(usher, "1").watch(45);
            Player.awaitClose(usher, "ECID:1");
            new Player(usher, "watching").start().send("play", 0, 0).send("ping", 20, 20);
        }
    }
}
