package dev.usher.trace;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.testing.Hook;
import dev.usher.testing.Site;
import dev.usher.testing.WithAudience;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class TraceTest extends WithAudience {
    @Test
    void itNamesTheEventThatIsTooOldAndTheIdentityThatWasRefused() {
        String recent =
                site.audience("Recent", "xEvent[eventType = \"visit\" and timestamp occurs <= 24 hours before now]");
        hook().activate(recent);
        site.send(site.event("visit", "ECID:1", "Email:undefined")
                .put(
                        "timestamp",
                        usher.clock.instant().minus(Duration.ofHours(26)).toString()));

        JsonNode trace = trace("ECID:1");

        assertThat(trace.at("/events/latest/0/eventType").asText()).isEqualTo("visit");
        assertThat(trace.at("/identities/refused/0/message").asText()).contains("Email", "undefined");
        assertThat(trace.at("/audiences/0/reason").asText()).isEqualTo("fan is missing");
        assertThat(trace.at("/audiences/1/reason").asText())
                .contains("the one matching event is 26 h old; the window is 24 h");
        assertThat(trace.at("/activations/0/status").asText()).isEqualTo("not_sent");
    }

    @Test
    void itFollowsAMemberFromNoActivationThroughWaitingToDelivered() {
        join("ECID:1");
        assertThat(trace("ECID:1").path("summary").asText()).contains("no activation yet");

        receiver.answer(503);
        Hook hook = hook().activate(fans);
        hook.awaitStatuses("retrying");
        assertThat(trace("ECID:1").path("summary").asText()).contains("waiting", "answered 503");

        receiver.answer(200);
        hook.act("resume");
        hook.awaitIdle();
        assertThat(trace("ECID:1").at("/activations/0/status").asText()).isEqualTo("delivered");
    }

    @Test
    void anUnknownOrJunkIdentityIsExplained() {
        assertThat(usher.admin()
                        .get(Site.profilePath("ECID:null") + "/trace")
                        .expect(404)
                        .at("/detail"))
                .contains("placeholder");
    }
}
