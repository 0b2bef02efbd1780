package dev.usher.audience;

import dev.usher.testing.Site;
import dev.usher.testing.TestUsher;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class LongHistoryTest {
    @Test
    void aRuleTooCostlyForEveryEventIsStillDecidedByItsWindow() {
        try (TestUsher usher = new TestUsher()) {
            Site site = new Site(usher);
            String text = "x".repeat(20_000);
            for (int i = 0; i < 40; i++) {
                site.send(site.event("old", "ECID:1")
                        .put("text", text)
                        .put(
                                "timestamp",
                                usher.clock.instant().minus(Duration.ofDays(1)).toString()));
            }
            String audience = site.audience(
                    "Recent", "xEvent[timestamp occurs <= 1 hour before now and text.matches(\"[a-w]{400}|y\")]");

            site.send(site.event("new", "ECID:1").put("text", "y"));
            site.awaitStatus("ECID:1", audience, "realized");
            usher.clock.advance(Duration.ofHours(2));

            site.awaitStatus("ECID:1", audience, "exited");
        }
    }
}
