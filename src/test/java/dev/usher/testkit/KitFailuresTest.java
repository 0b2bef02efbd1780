package dev.usher.testkit;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class KitFailuresTest {
    @RegisterExtension
    static final UsherExtension USHER = new UsherExtension().withTimeout(Duration.ofMillis(100));

    @Test
    void aWaitInVainSaysWhereTheViewerStopped(UsherKit usher) {
        Audience visitors = usher.audience("Visitors", "xEvent[web.webPageDetails.name = \"pricing\"]");
        Activation hook = usher.preset("webhook").activate(visitors);
        Viewer device = usher.viewer(Map.of("ECID", "1"));

        assertThatThrownBy(() -> hook.awaitEntered(device, visitors))
                .isInstanceOf(AssertionError.class)
                .hasMessageContainingAll("ECID:1 entering \"Visitors\"", "No profile");
        device.viewPage("home");
        assertThatThrownBy(() -> hook.awaitEntered(device, visitors))
                .hasMessageContainingAll("not a member", "pricing");
        assertThatThrownBy(() -> hook.awaitExited(device, visitors)).hasMessageContaining("leaving \"Visitors\"");
        device.viewPage("pricing");
        assertThatThrownBy(() -> hook.awaitEntered(device, visitors))
                .hasMessageContainingAll("held", "Email_LC_SHA256");
    }
}
