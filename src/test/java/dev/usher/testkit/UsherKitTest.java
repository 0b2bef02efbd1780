package dev.usher.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.usher.testing.Receiver;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class UsherKitTest {
    private static final String FINISHED =
            "xEvent[mediaReporting.sessionDetails.isCompleted = true and timestamp occurs <= 1 day before now]";

    @RegisterExtension
    static final UsherExtension USHER = new UsherExtension()
            .withTimeout(Duration.ofSeconds(30))
            .withEnvironment("USHER_CREDENTIAL_KEY", "hush-hush");

    @Test
    void everyPresetDeliversToTheMockAsItComes(UsherKit usher) {
        Audience finishers = usher.audience("Finishers", FINISHED);
        List<Activation> activations = Stream.of(
                        "webhook",
                        "oauth2-webhook",
                        "signed-webhook",
                        "dsp-audience-list",
                        "crm-form",
                        "chat-notification")
                .map(name -> usher.preset(name).activate(finishers))
                .toList();
        Viewer ada = usher.viewer("ada");

        ada.watch("pilot", Duration.ofSeconds(30));
        usher.advance(Duration.ofHours(1));
        activations.forEach(
                activation -> assertThat(activation.awaitEntered(ada, finishers).profileCount())
                        .isPositive());
        assertThat(activations.get(4).awaitEntered(ada, finishers).body()).contains("email=ada%40example.com");
    }

    @Test
    void aViewingIsAsDescribedAndOneLeftEarlyIsNotSent(UsherKit usher) {
        Audience audience = usher.audience("Comedy", """
                xEvent[mediaReporting.sessionDetails.genre = "comedy" and mediaReporting.sessionDetails.timePlayed >= 60
                and mediaReporting.sessionDetails.adCount = 2 and mediaReporting.qoeDataDetails.bufferCount = 1
                and mediaReporting.sessionDetails.show = "Nine" and mediaReporting.sessionDetails.channel = "two"]""");
        Activation hook = usher.preset("webhook").activate(audience);
        Viewer stays = usher.viewer("stays");
        Viewer leaves = usher.viewer("leaves");

        Map.of(stays, 60, leaves, 59)
                .forEach((viewer, seconds) -> viewer.viewing("film", Duration.ofHours(2))
                        .show("Nine")
                        .genre("comedy")
                        .channel("two")
                        .withAds()
                        .withBuffering()
                        .stopAfter(Duration.ofSeconds(seconds))
                        .play());

        assertThat(hook.awaitEntered(stays, audience).json("/profiles/0/ecid")).isEqualTo(stays.id("ecid"));
        hook.assertNothingSent(leaves);
        assertThatThrownBy(() -> hook.assertNothingSent(stays))
                .isInstanceOf(AssertionError.class)
                .hasMessageContaining("CRMID:stays");
        assertThat(hook.deliveries()).hasSize(1);
    }

    @Test
    void aFailedDeliveryIsRetriedOnceTheClockMovesAndARevokedTokenIsRenewed(UsherKit usher) {
        Audience premium = usher.audience("Premium", "plan = \"premium\"");
        Activation crm = usher.preset("oauth2-webhook").activate(premium);
        Viewer ada = usher.viewer("ada");
        usher.mock().failWith(503);

        ada.set("{\"plan\": \"premium\"}");
        Delivery failed = crm.awaitFailed(ada);
        usher.mock().recover();
        usher.mock().revokeAccessTokens();
        usher.advance(Duration.ofMinutes(1));

        Delivery delivered = crm.awaitEntered(ada, premium);
        assertThat(failed.responseBody()).contains("flaky");
        assertThat(delivered.statuses()).containsExactly(503, 401, 200);
        assertThat(delivered.header("Webhook-Id")).contains(failed.id());
    }

    @Test
    void aDestinationOfOnesOwnIsReadFromItsFolderAndSignsInAtTheMock(UsherKit usher, @TempDir Path folder)
            throws IOException {
        Files.writeString(folder.resolve("server.json"), """
                {"name": "Own", "urlBasedDestination": {"url": "https://partner.example/v1/{{ customerData.seat }}"},
                 "httpTemplate": {"headers": [{"header": "X-Key", "value": {"templatingStrategy": "NONE", "value": "${env:USHER_CREDENTIAL_KEY}"}}]}}""");
        Files.writeString(folder.resolve("destination.json"), """
                {"name": "Own", "identityNamespaces": {"CRMID": {}}, "customerAuthenticationConfigurations": [{"authType": "OAUTH2",
                 "grant": "OAUTH2_AUTHORIZATION_CODE", "accessTokenUrl": "https://partner.example/t", "authorizationUrl": "https://partner.example/a"}]}""");
        Files.writeString(folder.resolve("body.peb"), "{\"plan\": \"{{ input.profile.attributes.tier.value }}\"}");
        Audience buyers = usher.audience("Buyers", "xEvent[eventType = \"commerce.purchases\"]");
        Viewer ada = usher.viewer(Map.of("CRMID", "a/d a"));
        ada.set("{\"plan\": \"gold\"}");
        ada.send("{\"eventType\": \"commerce.purchases\"}");

        try (Receiver receiver = new Receiver()) {
            Delivery delivery = usher.destination(folder)
                    .endpoint(receiver.url())
                    .tokensFromMock()
                    .customerData("seat", "7")
                    .map("plan", "tier")
                    .activate(buyers)
                    .awaitEntered(ada, buyers);

            assertThat(delivery.method() + " " + delivery.url()).isEqualTo("POST " + receiver.url() + "/v1/7");
            assertThat(delivery.json("/plan")).isEqualTo("gold");
            assertThat(receiver.all().get(0).request().getHeader("X-Key")).isEqualTo("hush-hush");
            assertThat(receiver.all().get(0).request().getHeader("Authorization"))
                    .startsWith("Bearer mock-access-");
        }
    }

    @Test
    void aMistakeIsRefusedInTheServersWords(UsherKit usher) {
        assertThatThrownBy(() -> usher.audience("Broken", "plan = "))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("column");
        assertThatThrownBy(() -> usher.preset("webhok"))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("oauth2-webhook");
        assertThatThrownBy(() -> usher.viewer("ada").watch("film", Duration.ofHours(2)))
                .hasMessageContaining("stopAfter");
    }
}
