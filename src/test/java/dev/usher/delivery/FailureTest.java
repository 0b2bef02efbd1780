package dev.usher.delivery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.tomakehurst.wiremock.client.WireMock;
import dev.usher.db.Fingerprint;
import dev.usher.testing.Hook;
import dev.usher.testing.Site;
import dev.usher.testing.Tables;
import dev.usher.testing.WithAudience;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FailureTest extends WithAudience {
    @Test
    void aRetryKeepsItsWebhookIdAndItsBytesAcrossARestart() {
        receiver.answer(503);
        Hook hook = hook().body("{\"at\":\"{{ now() }}\"}").activate(fans);
        join("ECID:1");
        hook.awaitStatuses("retrying");

        receiver.answer(200);
        usher.restartAfter(Duration.ofSeconds(2));

        hook.awaitStatuses("delivered");
        assertThat(receiver.all())
                .hasSize(2)
                .extracting(request -> request.webhookId() + request.body())
                .containsOnly(hook.delivery(0).path("id").asText()
                        + receiver.all().get(0).body());
        assertThat(hook.delivery(0).path("attempts"))
                .extracting(attempt -> attempt.at("/response/status").asInt())
                .containsExactly(503, 200);
    }

    @Test
    void exitIsNeverOvertakenByAnOlderRetry() {
        receiver.answer(500);
        Hook hook = hook().activate(fans);
        joinMany(2);
        hook.awaitStatuses("retrying");

        receiver.answer(200);
        leave("ECID:v0");
        hook.awaitStatuses("superseded", "delivered");
        usher.clock.advance(Duration.ofHours(1));
        hook.awaitIdle();

        assertThat(receiver.words()).containsExactlyInAnyOrder(exited("ECID:v0"), realized("ECID:v1"));
    }

    @Test
    void aRetryThatFellDueDuringAPauseIsCheckedAgainstTodaysStateFirst() {
        receiver.answer(500);
        Hook hook = hook().activate(fans);
        join("ECID:1");
        hook.awaitStatuses("retrying");
        hook.act("pause");
        site.record("{'consents':{'share':{'val':'n'}}}", "ECID:1");

        receiver.answer(200);
        hook.act("resume");

        hook.awaitStatuses("superseded", "delivered");
        assertThat(receiver.words()).containsExactly(exited("ECID:1"));
    }

    @Test
    void retryAfterHoldsTheWholeLane() {
        receiver.answer(request -> WireMock.status(429).withHeader("Retry-After", "120"));
        Hook hook = hook().activate(fans);
        join("ECID:1");
        hook.awaitStatuses("retrying");
        receiver.answer(200);
        join("ECID:2");
        assertThat(hook.delivery(0).path("nextAttemptAt").asText())
                .isEqualTo(usher.clock.instant().plusSeconds(120).toString());

        usher.clock.advance(Duration.ofSeconds(120));

        hook.awaitStatuses("delivered", "delivered");
        assertThat(hook.delivery(1).path("createdAt").asText())
                .isEqualTo(usher.clock.instant().toString());
    }

    @Test
    void afterThreeDaysADeliveryIsParkedAndAReplaySendsTodaysState() {
        receiver.answer(502);
        Hook hook =
                hook().with("{'mappings':[{'source':'plan','target':'plan'}]}").activate(fans);
        join("ECID:1");
        hook.awaitStatuses("retrying");
        usher.clock.advance(Duration.ofDays(3));
        hook.awaitStatuses("parked");
        assertThat(trace("ECID:1").path("summary").asText()).contains("parked", "failed for 3 days", "502");

        receiver.answer(200);
        hook.act("pause");
        usher.admin()
                .post(Hook.DELIVERIES + "/" + hook.delivery(0).path("id").asText() + "/replay", "")
                .expect(202);
        site.record("{'plan':'premium'}", "ECID:1");
        hook.act("resume");

        hook.awaitStatuses("replayed", "delivered");
        assertThat(receiver.accepted().get(0).body()).contains("premium");
    }

    @ParameterizedTest
    @ValueSource(ints = {400, 413, 422})
    void aRefusedBatchIsSplitUntilTheBadProfileIsParkedAlone(int status) {
        receiver.answer(request -> WireMock.status(request.getBodyAsString().contains("\"v42\"") ? status : 200));
        Hook hook = hook().activate(fans);
        joinMany(100);
        hook.awaitIdle();

        assertThat(receiver.words()).hasSize(99).doesNotContain(realized("ECID:v42"));
        assertThat(usher.admin()
                        .get(Hook.DELIVERIES + "?status=parked&identity=ECID:v42&audienceId=" + fans)
                        .json()
                        .findValuesAsText("profileCount"))
                .containsExactly("1");
    }

    @Test
    void aBatchOfWhichAllIsBadIsParkedAfterABoundedNumberOfRequests() {
        receiver.answer(400);
        joinMany(1000);
        Hook hook = hook().destination(
                        "{'aggregation':{'aggregationType':'BEST_EFFORT','bestEffortAggregation':{'maxUsersPerRequest':1000}}}")
                .activate(fans);

        hook.awaitIdle();
        assertThat(receiver.all()).hasSizeLessThan(70);

        receiver.answer(200);
        hook.replayParked();
        hook.awaitIdle();

        assertThat(receiver.words()).hasSize(1000).doesNotHaveDuplicates();
    }

    @Test
    void aProfileThatCannotBeRenderedIsParkedAloneAndAnEmptyPathIsAWarning() {
        Hook hook = hook().with("{'mappings':[{'source':'n','target':'n'}]}")
                .body(
                        "[{% for p in input.profiles %}[{{ 10 / p.attributes.n.value }},\"{{ p.identityMap.crmid[0].id }}\"]{% if not loop.last %},{% endif %}{% endfor %}]")
                .activate(fans);
        site.record(Stream.of(5, 0)
                .map(n -> Site.identified("ECID:" + n).put("fan", true).put("n", n))
                .toArray(ObjectNode[]::new));

        hook.awaitStatuses("delivered", "parked");
        assertThat(hook.delivery(0).path("warnings").toString()).contains("crmid");
        assertThat(hook.delivery(1).path("reason").asText()).contains("could not be rendered");
    }

    @Test
    void noRequestIsLargerThanTheByteCap() {
        Hook hook = hook().with("{'limits':{'maxRequestBytes':2000}}").activate(fans);
        joinMany(60);
        hook.awaitIdle();

        assertThat(receiver.words()).hasSize(60);
        assertThat(receiver.all()).allMatch(request -> request.request().getBody().length <= 2000);
    }

    @Test
    void aRedirectIsNotFollowed() {
        receiver.answer(request -> WireMock.temporaryRedirect("/elsewhere"));
        Hook hook = hook().activate(fans);
        join("ECID:1");

        hook.awaitStatuses("parked");
        assertThat(receiver.all()).hasSize(1);
    }

    @Test
    void goneAt410PausesAndAMendedUrlGetsWhatWaited() {
        receiver.answer(request -> WireMock.status(request.getUrl().equals("/new") ? 200 : 410));
        Hook hook = hook().activate(fans);
        join("ECID:1");
        hook.awaitView("/status", "paused");
        join("ECID:2");

        hook.edit("{'customerData':{'url':'%s/new'}}", receiver.url());
        hook.act("resume");

        receiver.awaitWords(realized("ECID:1"), realized("ECID:2"));
    }

    @Test
    void mendingTheTemplateRendersAWaitingDeliveryAnew() {
        receiver.answer(request -> WireMock.status(request.getBodyAsString().contains("mended") ? 200 : 500));
        Hook hook = hook().activate(fans);
        join("ECID:1");
        hook.awaitStatuses("retrying");

        hook.body("\"mended\"").saveServer();

        hook.awaitStatuses("superseded", "delivered");
    }

    @Test
    void theCircuitOpensOnAnOutageAndTheBacklogDrainsAfterIt() {
        receiver.answer(503);
        Hook hook = hook().destination(
                        "{'aggregation':{'aggregationType':'BEST_EFFORT','bestEffortAggregation':{'maxUsersPerRequest':2}}}")
                .activate(fans);
        joinMany(200);
        hook.awaitView("/circuit", "open");
        assertThat(receiver.all()).hasSizeLessThan(20);

        receiver.answer(200);
        await().until(() -> {
            usher.clock.advance(Duration.ofSeconds(1));
            return hook.isIdle();
        });

        assertThat(receiver.words()).hasSize(200);
        hook.awaitView("/circuit", "closed");
    }

    @Test
    void aHangingDestinationDoesNotHoldUpAHealthyOne() throws IOException {
        // It listens but never accepts, so requests to it are never answered.
        try (ServerSocket silent = new ServerSocket(0, 100, InetAddress.getLoopbackAddress())) {
            Hook hanging = new Hook(usher, "http://127.0.0.1:" + silent.getLocalPort())
                    .with("{'limits':{'timeoutSeconds':120}}")
                    .activate(fans);
            Hook healthy = hook().activate(fans);
            joinMany(2000);
            healthy.awaitIdle();

            assertThat(receiver.words()).hasSize(2000);
            assertThat(hanging.deliveries())
                    .isNotEmpty()
                    .allMatch(delivery -> delivery.path("attempts").asInt() == 0);
        }
    }

    @Test
    void oldDeliveriesGoButParkedOnesAndTheCountsStay() {
        receiver.answer(request -> WireMock.status(request.getBodyAsString().contains("wrong") ? 404 : 200));
        Hook hook = hook().activate(fans);
        join("ECID:good");
        hook.awaitIdle();
        join("ECID:wrong");
        hook.awaitStatuses("delivered", "parked");

        usher.clock.advance(Duration.ofDays(8));

        hook.awaitStatuses("parked");
        assertThat(hook.view().at("/counts/attempts").asInt()).isEqualTo(2);
        assertThat(Tables.holding(usher, "ecid:good")).doesNotContain("delivery_content");
        assertThat(Tables.holding(usher, String.valueOf(Fingerprint.of("ecid:good"))))
                .doesNotContain("delivery_identity");
        assertThat(Tables.holding(usher, String.valueOf(Fingerprint.of("ecid:wrong"))))
                .contains("delivery_identity");
    }
}
