package dev.usher.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Fields;
import dev.usher.media.IdlePings;
import dev.usher.testing.Broker;
import dev.usher.testing.Hook;
import dev.usher.testing.Player;
import dev.usher.testing.Receiver;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import dev.usher.xdm.Event;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KafkaTest {
    private static Broker broker;

    private final TestUsher usher = new TestUsher(
            Store.POSTGRESQL,
            "--kafka",
            broker.hosts(),
            "--kafka-topic",
            "journal-" + UUID.randomUUID(),
            "--media-reorder-window",
            "0");
    private final Site site = new Site(usher);

    @BeforeAll
    static void startBroker(@TempDir Path folder) {
        broker = new Broker(folder);
    }

    @AfterAll
    static void stopBroker() {
        broker.close();
    }

    @AfterEach
    void stop() {
        usher.close();
    }

    @Test
    void twoNodesShareThePartitionsAndEachEventArrivesOnce() {
        try (Receiver receiver = new Receiver();
                TestUsher other = usher.peer()) {
            Hook hook = new Hook(usher, receiver).activate(site.audience("Once", "xEvent.count() = 1"));
            IntStream.range(0, 10)
                    .forEach(round -> new Site(round % 2 == 0 ? usher : other)
                            .send(IntStream.range(0, 20)
                                    .mapToObj(i -> site.event("visit", "ECID:" + round + "-" + i))
                                    .toArray(ObjectNode[]::new)));
            hook.awaitIdle();

            assertThat(receiver.words())
                    .hasSize(200)
                    .doesNotHaveDuplicates()
                    .allMatch(word -> word.endsWith("realized"));
            assertThat(number("SELECT count(*) FROM journal_partition WHERE applied > 0"))
                    .isEqualTo(12);
            assertThat(number("SELECT last_value FROM journal_position_seq")).isEqualTo(1);
        }
    }

    @Test
    void idleHeartbeatsWriteNothingAndStillCountAfterARestart() {
        Player player = new Player(usher, "viewer")
                .with("{'media.length':100000}")
                .start()
                .send("play", 0, 0);
        usher.awaitProcessed();
        // Each write of a row gives it a new transaction id.
        String version = "SELECT CAST(CAST(xmin AS text) AS BIGINT) FROM open_playback";
        long before = number(version);

        for (int second = 10; second <= 50; second += 10) {
            player.post(player.body("ping", second, second)
                            .set("qoeData", Site.json("{'media.qoe.droppedFrames':%d}", second)))
                    .expect(204);
        }
        usher.awaitProcessed();
        assertThat(number(version)).isEqualTo(before);

        usher.restart();
        player.send("sessionComplete", 60, 60);
        JsonNode close = Player.awaitClose(usher, "ECID:viewer");
        assertThat(close.findValue("timePlayed").asInt()).isEqualTo(60);
        assertThat(close.findValue("droppedFrames").asInt()).isEqualTo(50);
        assertThat(Player.events(usher, "ECID:viewer", "media.sessionStart")).hasSize(1);
    }

    @Test
    void aHeartbeatThatPassesAMarkerIsNotHeldAndHeldOnesKeepAPlaybackOpen() {
        Player player = new Player(usher, "viewer")
                .with("{'media.length':1000}")
                .start()
                .send("play", 0, 0);
        for (int minute = 1; minute <= 15; minute++) {
            usher.clock.advance(Duration.ofMinutes(1));
            player.send("ping", minute * 60, minute * 60);
            usher.awaitProcessed();
            assertThat(Player.events(usher, "ECID:viewer", "usher.mediaProgress"))
                    .hasSize(minute < 2 ? 0 : minute < 5 ? 1 : minute < 9 ? 2 : minute < 13 ? 3 : 4);
        }
        assertThat(Player.events(usher, "ECID:viewer", "media.sessionComplete")).isEmpty();

        usher.clock.advance(Duration.ofMinutes(11));

        assertThat(Player.awaitClose(usher, "ECID:viewer")
                        .findValue("timePlayed")
                        .asInt())
                .isEqualTo(900);
    }

    @Test
    void withoutABrokerEventsGet503AndTheServerRecoversByItself() {
        site.send("visit", "ECID:1");
        Object event =
                Map.of("event", Map.of("xdm", site.event("visit", "ECID:1").put("_id", "again")));
        broker.close();
        try {
            usher.anyone().post("/ee/v2/interact?datastreamId=default", event).expect(503);
            usher.anyone().get("/readyz").expect(503);
        } finally {
            broker.start();
        }

        await().until(() -> usher.anyone().get("/readyz").status() == 200
                && usher.anyone()
                                .post("/ee/v2/interact?datastreamId=default", event)
                                .status()
                        == 200);
        await().until(() -> site.events("ECID:1").size() == 2);
    }

    @Test
    void whatIsInTheTableIsAppliedTooAndCanBeErased() {
        Instant now = usher.clock.instant();
        usher.server()
                .database()
                .run(tx -> TableLog.insert(
                        tx, List.of(Entry.of(Event.parse(Fields.of(Site.identified("ECID:1")), now), now))));
        usher.awaitProcessed();
        assertThat(site.events("ECID:1")).hasSize(1);

        usher.admin()
                .delete("/data/core/ups/access/entities?entityIdNS=ECID&entityId=1")
                .expect(202);

        await().until(() -> usher.admin().get(Site.profilePath("ECID:1")).status() == 404);
    }

    @Test
    void aNodeThatNamesAnotherTopicIsRefusedBeforeItCanResetThePositions() {
        site.send("visit", "ECID:1");
        KafkaSettings mistyped = KafkaSettings.read(broker.hosts(), "mistyped", null);

        assertThatThrownBy(() -> new KafkaLog(usher.server().database(), mistyped, new IdlePings(), usher.clock))
                .hasMessageContaining("this database's journal is the topic journal-");
        assertThat(number("SELECT sum(applied) FROM journal_partition")).isEqualTo(1);
    }

    @Test
    void thePropertiesFileCannotWeakenAcknowledgement(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(
                folder.resolve("kafka.properties"),
                "acks=0\r\nsecurity.protocol = SASL_SSL \r\n",
                StandardCharsets.UTF_16);

        assertThat(KafkaSettings.read("host:1", "topic", file).producer())
                .containsEntry("acks", "all")
                .containsEntry("security.protocol", "SASL_SSL");
    }

    @Test
    void thePropertiesFileMayRaiseTheRequestTimeoutAndChooseTheNewerGroupProtocol() {
        KafkaSettings settings = new KafkaSettings(
                broker.hosts(), "patient", Map.of("request.timeout.ms", "60000", "group.protocol", "consumer"));

        try (TestUsher own = new TestUsher(Store.POSTGRESQL);
                KafkaLog log = new KafkaLog(own.server().database(), settings, new IdlePings(), own.clock);
                Reader reader = log.reader()) {
            Instant now = own.clock.instant();
            Entry entry = Entry.of(Event.parse(Fields.of(Site.identified("ECID:1")), now), now);
            log.write(List.of(entry));

            List<Placed> read = await().pollInSameThread()
                    .until(
                            () -> {
                                List<Placed> polled = reader.poll(Duration.ofMillis(100));
                                reader.settle();
                                return polled;
                            },
                            polled -> !polled.isEmpty());
            assertThat(read).extracting(Placed::entry).containsExactly(entry);
        }
    }

    @Test
    void aPartitionThatHasLostItsEndGoesOnFromWhereItNowEnds() {
        site.send("visit", "ECID:1");

        usher.server()
                .database()
                .run(tx -> tx.update("UPDATE journal_partition SET epoch = epoch + 1, applied = 1000, resume = 1000"));

        await().until(() -> number("SELECT sum(applied) FROM journal_partition") == 1);
        site.send("visit", "ECID:1");
        assertThat(site.events("ECID:1")).hasSize(2);
    }

    private long number(String sql) {
        return usher.server().database().read(tx -> tx.number(sql));
    }
}
