package dev.usher.media;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.usher.testing.Player;
import dev.usher.testing.TestUsher;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class HeldPingsTest {
    private static final int PINGS = HeldPings.BUSY_BATCH;

    private final TestUsher usher = new TestUsher();
    private final Instant start = usher.clock.instant();
    private final Player player = new Player(usher, "1")
            .with("{'media.length':80000}")
            .startingAt(start)
            .start()
            .send("play", 0, 0);

    @BeforeEach
    void settle() {
        usher.awaitProcessed();
        usher.clock.advance(Duration.ofSeconds(PINGS));
        await().until(() -> number("SELECT max(due_at) FROM open_playback") > usher.clock.millis());
    }

    @AfterEach
    void stop() {
        usher.close();
    }

    private long number(String sql) {
        return usher.server().database().read(tx -> tx.number(sql));
    }

    /** One a second, all in one batch, as a busy server would find them. */
    private void pingInOneBatch(double lastPlayhead) {
        String id = player.eventsPath().split("/")[4];
        usher.server()
                .journal()
                .appendAndWait(IntStream.rangeClosed(1, PINGS)
                        .mapToObj(second -> new PlayerEvent(
                                PlayerEvent.Type.PING,
                                start.plusSeconds(second).toEpochMilli(),
                                second == PINGS ? lastPlayhead : second,
                                null,
                                null,
                                null))
                        .map(ping -> new PlayerMessage(null, List.of(ping)).entry(id, usher.clock.instant()))
                        .toList());
        usher.awaitProcessed();
    }

    private int timePlayedOnceTimedOut() {
        usher.clock.advance(Duration.ofMinutes(11));
        return Player.awaitClose(usher, "ECID:1").findValue("timePlayed").asInt();
    }

    @Test
    void heldPingsOutliveARestartAndAreFoldedInOnceTheyHaveWaited() {
        pingInOneBatch(PINGS);
        assertThat(number("SELECT count(*) FROM held_pings")).isOne();
        usher.restart();

        usher.clock.advance(HeldPings.LONGEST);

        await().until(() -> number("SELECT count(*) FROM held_pings") == 0);
        assertThat(timePlayedOnceTimedOut()).isEqualTo(PINGS);
    }

    @Test
    void heldPingsComeBeforeThePlaybacksNextEvent() {
        pingInOneBatch(PINGS);
        usher.clock.advance(Duration.ofSeconds(6));

        // Dated at the start, so that only the pings can tell the time played.
        player.send("sessionEnd", 1, 1);

        assertThat(timePlayedOnceTimedOut()).isEqualTo(PINGS);
        assertThat(number("SELECT count(*) FROM held_pings")).isZero();
    }

    @Test
    void aPingThatMayPassAMarkerIsNotHeld() {
        pingInOneBatch(9000);

        assertThat(number("SELECT count(*) FROM held_pings")).isZero();
    }
}
