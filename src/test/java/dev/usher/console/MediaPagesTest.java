package dev.usher.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.usher.testing.Console;
import dev.usher.testing.TestUsher;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class MediaPagesTest {
    static final String SCHEDULE = """
            [{"mediaProgramDetails": {"name": "Evening match", "length": 5400, "startTimestamp": "2026-06-10T18:00:00Z"},
              "scheduleFilter": {"filterPath": "mediaReporting.sessionDetails.channel", "filterValue": "sport"}}]""";

    private final TestUsher usher = new TestUsher();
    private final Console console = Console.as(usher, "marketer");

    @AfterEach
    void stop() {
        usher.close();
    }

    /** Returns the page that follows the viewing through the stages. */
    private String watchHalfOfOneTitle(String api) {
        String journey = console.post(
                        "/simulator/viewing",
                        "email",
                        "Ada@Example.com",
                        "title",
                        "moss-101",
                        "percent",
                        "50",
                        "api",
                        api,
                        "ADS",
                        "true",
                        "BUFFERING",
                        "true")
                .expect(200)
                .text();
        return journey.replaceFirst("(?s).*hx-get=\"/console([^\"]+)\".*", "$1").replace("&amp;", "&");
    }

    @Test
    void aSimulatedViewingIsFollowedToItsProfileWhereItIsABar() {
        String journey = watchHalfOfOneTitle("media_edge");
        usher.awaitProcessed();
        assertThat(console.text(journey)).contains("On its way to the profile");
        usher.clock.advance(Duration.ofSeconds(6));
        console.awaitText(journey, "Added to Profile 1", "2 identities stitched", "There is no audience yet");

        assertThat(console.get("/profiles?q=ada@example.com").expect(303).header("Location"))
                .isEqualTo("/console/profiles/1");
        assertThat(console.text("/profiles/1"))
                .contains(
                        "Life on a Wall · A Year in Moss",
                        "Stopped · 1 min 15 s of 2 min 30 s · 2 ads",
                        "viewing.playbacks 1");
        assertThat(console.html("/profiles/1"))
                .contains("aria-label=\"50% played\"", "class=\"ad\" cx=\"0%\"", "class=\"ad\" cx=\"25%\"");
    }

    @Test
    void theFiguresCountThePlaybacksThatTheFilterNames() {
        watchHalfOfOneTitle("downloaded");
        console.awaitText(
                "/media", "Playbacks 1 1 min 15 s played", "Life on a Wall 1 0% 1 min 15 s", "Concurrent viewers");
        assertThat(console.text("/media?channel=factual&range=month")).contains("Playbacks 1");
        assertThat(console.text("/media?channel=sport")).contains("No playbacks in the past hour");
    }

    @Test
    void aScheduleIsCheckedListedAndTakenBack() {
        assertThat(console.client()
                        .post("/console/media/schedule", SCHEDULE.replace("5400", "0"))
                        .expect(400)
                        .at("/detail"))
                .contains("length");
        console.client().post("/console/media/schedule", SCHEDULE).expect(204);
        assertThat(console.text("/media/schedule")).contains("18:00:00 Evening match sport 1 h 30 min");
        assertThat(console.text("/media/schedule?day=2026-06-11")).contains("No programs");

        console.post(console.html("/media/schedule").replaceFirst("(?s).*hx-post=\"/console([^\"]+/revert)\".*", "$1"))
                .expect(204);
        assertThat(console.text("/media/schedule")).contains("No programs");
    }
}
