package dev.usher.console;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.tomakehurst.wiremock.client.WireMock;
import dev.usher.testing.Console;
import dev.usher.testing.Hook;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import dev.usher.testing.WithAudience;
import dev.usher.xdm.Sha256;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DeliveryPagesTest extends WithAudience {
    private final Console console = Console.asAdmin(usher);

    private String firstDelivery(Hook hook) {
        return "/deliveries/" + hook.deliveries().get(0).path("id").asText();
    }

    @ParameterizedTest
    @EnumSource(Store.class)
    void totalsCountBatchesAndEachDeliveredEmailOnce(Store store) {
        try (TestUsher other = new TestUsher(store)) {
            Site shop = new Site(other);
            Hook hook = new Hook(other, receiver)
                    .destination("{'identityNamespaces':{'Email_LC_SHA256':{},'ECID':{}}}")
                    .activate(shop.audience("Fans", "fan = true"));
            for (String step : List.of("a true", "b true", "a false", "c true")) {
                receiver.answer(step.startsWith("c") ? 400 : 200);
                shop.record(
                        "{'fan':" + step.substring(2) + "}",
                        "Email_LC_SHA256:" + Sha256.hex(step.substring(0, 1)),
                        "ECID:v" + step.charAt(0));
                hook.awaitIdle();
            }
            Console.asAdmin(other)
                    .awaitText(
                            "/deliveries",
                            "Webhook batches 3 OAuth2 batches 0 Unique emails 2 Failed requests 1 Latest delivery just now",
                            "1 realized",
                            "1 exited");
        }
    }

    @Test
    void filtersAreInTheUrlAndAnyIdentityOfTheProfileFindsIt() {
        Hook hook = hook().activate(fans);
        join("ECID:first", "Email_LC_SHA256:" + Sha256.hex("first@example.com"));
        hook.awaitIdle();
        usher.clock.advance(Duration.ofHours(1));
        join("ECID:second");
        hook.awaitIdle();

        for (String query :
                List.of("identity=First@Example.com", "identity=first", "identity=ECID:first", "to=2026-06-10T12:30")) {
            assertThat(console.text("/deliveries?" + query))
                    .as(query)
                    .contains("ECID first")
                    .doesNotContain("ECID second");
        }
        assertThat(console.text(
                        "/deliveries?from=2026-06-10T12:30:00Z&audienceId=" + fans + "&activationId=" + hook.id()))
                .contains("ECID second")
                .doesNotContain("ECID first");
        assertThat(console.text("/deliveries?audienceId=" + site.audience("Others", "other = true")))
                .contains("No delivery matches");
        assertThat(console.formOf("/deliveries?from=2026-06-10T12:30:00Z"))
                .containsSequence("from", "2026-06-10T12:30");
        assertThat(console.text("/deliveries?status=parked")).contains("No delivery matches");
        assertThat(console.get("/deliveries?status=lost").expect(400).text())
                .contains("<html", "status must be one of");
    }

    @Test
    void pagesFollowOneAnotherWithoutGapsOrRepeats() {
        Hook hook = hook().destination(
                        "{'aggregation':{'aggregationType':'BEST_EFFORT','bestEffortAggregation':{'maxUsersPerRequest':1}}}")
                .body("{{ input.profile | raw }}")
                .activate(fans);
        joinMany(30);
        hook.awaitIdle();

        String first = console.html("/deliveries?status=delivered");
        String next = first.replaceFirst("(?s).*rel=\"next\" href=\"/console([^\"]+)\".*", "$1")
                .replace("&amp;", "&");
        assertThat(next).contains("status=delivered");
        assertThat(Pattern.compile("<tr id=\"(msg_\\w+)\"")
                        .matcher(first + console.html(next))
                        .results()
                        .map(row -> row.group(1)))
                .hasSize(30)
                .doesNotHaveDuplicates();
    }

    @Test
    void theDetailShowsTheExchangeWithSecretsMaskedAndMarkupAsText() {
        receiver.answer(request -> WireMock.ok("<script>reply</script>").withHeader("X-Note", "<i>"));
        Hook hook = hook().auth("{'authType':'BEARER'}")
                .with("{'credentials':{'token':'very-secret-token'}}")
                .body("{\"price\":1.10,\"who\":\"O'Brien <b>\",\"none\":[ ]}")
                .activate(fans);
        join("ECID:v1");
        hook.awaitStatuses("delivered");

        assertThat(console.html(firstDelivery(hook)))
                .doesNotContain("very-secret-token", "<script>reply", "<b>\"", "<i>");
        assertThat(console.text(firstDelivery(hook)))
                .contains(
                        "Answered 200",
                        "Authorization",
                        "<script>reply</script>",
                        "\"price\" : 1.10",
                        "\"none\" : []",
                        "Fans realized")
                .contains("--data-raw '{\"price\":1.10,\"who\":\"O'\\''Brien <b>\",\"none\":[ ]}'");
    }

    @Test
    void bulkReplayTakesOnlyWhatTheFiltersShow() {
        receiver.answer(400);
        Hook mended = hook().activate(fans);
        Hook other = hook().activate(fans);
        join("ECID:v1");
        mended.awaitStatuses("parked");
        other.awaitStatuses("parked");
        assertThat(console.text("/deliveries")).contains("2 deliveries parked", "Replay parked");
        assertThat(Console.as(usher, "viewer").text("/deliveries"))
                .contains("2 deliveries parked")
                .doesNotContain("Replay parked");

        receiver.answer(200);
        console.post("/deliveries/replay?activationId=" + mended.id()).expect(204);

        mended.awaitStatuses("replayed", "delivered");
        other.awaitStatuses("parked");
    }
}
