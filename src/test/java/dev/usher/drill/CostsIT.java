package dev.usher.drill;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.usher.testing.Broker;
import dev.usher.testing.Client;
import dev.usher.testing.Hook;
import dev.usher.testing.Jar;
import dev.usher.testing.Receiver;
import dev.usher.testing.Site;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** Measures, for the sizing plan, the processor time that each role and the database spend on each kind of input. */
@EnabledIfSystemProperty(named = "usher.costs", matches = "true", disabledReason = "run it with ./drill costs")
class CostsIT {
    private static final int VIEWERS = 10_000;
    private static final int PINGS = 8;
    private static final int ROUNDS = 3;

    private final Map<String, Supplier<Duration>> meters = new LinkedHashMap<>();
    private Client admin;
    private Jdbi database;
    private Hook hook;

    @Test
    void printsTheCosts(@TempDir Path folder) throws IOException {
        try (EmbeddedPostgres postgres = EmbeddedPostgres.builder()
                        .setServerConfig("synchronous_commit", "on")
                        .setServerConfig("fsync", "on")
                        .start();
                Broker broker = new Broker(folder.resolve("kafka"));
                Receiver receiver = new Receiver();
                Jar collector = node(folder, "collector", postgres, broker);
                Jar processor = node(folder, "processor", postgres, broker);
                Jar sender = node(folder, "sender", postgres, broker);
                Flood flood = new Flood(collector.awaitUrl("is ready at"))) {
            admin = sender.admin("is ready at");
            database = Jdbi.create(postgres.getPostgresDatabase());
            meters.put("collector", () -> collector.processorTime());
            meters.put("processor", () -> processor.processorTime());
            meters.put("sender", () -> sender.processorTime());
            meters.put("database", this::backends);
            hook = new Hook(() -> admin, receiver.url())
                    .activate(admin.post(Site.DEFINITIONS, Site.definition("Finishers", "viewing.completions > 0"))
                            .at("/id"));

            IntStream.rangeClosed(1, ROUNDS).forEach(round -> viewings(flood, round));

            assertThat(Set.copyOf(receiver.words())).hasSize(VIEWERS * ROUNDS * 2);
        }
    }

    private static Jar node(Path folder, String role, EmbeddedPostgres postgres, Broker broker) throws IOException {
        Jar jar = new Jar(
                Files.createDirectory(folder.resolve(role)),
                List.of(),
                "serve",
                "--port",
                "0",
                "--roles",
                role,
                "--allow-network",
                "127.0.0.1/32",
                "--media-reorder-window",
                "0",
                "--database",
                postgres.getJdbcUrl("postgres", "postgres"),
                "--kafka",
                broker.hosts());
        jar.awaitUrl("is ready at");
        return jar;
    }

    private Duration backends() {
        return database
                .withHandle(handle -> handle.createQuery("SELECT pid FROM pg_stat_activity")
                        .mapTo(long.class)
                        .list())
                .stream()
                .flatMap(pid ->
                        ProcessHandle.of(pid).flatMap(process -> process.info().totalCpuDuration()).stream())
                .reduce(Duration.ZERO, Duration::plus);
    }

    private void viewings(Flood flood, int round) {
        long start = System.currentTimeMillis() - 300_000;
        BiFunction<String, Integer, String> event =
                (type, second) -> "{\"eventType\":\"%s\",\"playerTime\":{\"playhead\":%d,\"ts\":%d}"
                        .formatted(type, second, start + second * 1000L);
        String[][] playbacks = new String[1][];
        IntFunction<String> path = i -> playbacks[0][i % VIEWERS] + "/events";
        System.out.println("Round " + round + ", in microseconds for each request");
        measure(
                "start",
                VIEWERS,
                () -> playbacks[0] = flood.post(
                        VIEWERS,
                        i -> "/api/v1/sessions",
                        i -> event.apply("sessionStart", 0) + """
                ,"params":{"media.id":"final","media.length":86400,"media.contentType":"live","media.playerName":"tv","media.channel":"sport",
                "visitor.marketingCloudUserId":"%1$d-%2$d","visitor.customerIDs":{"CRMID":{"id":"%1$d-%2$d","authState":1}}}}""".formatted(round, i)));
        measure("change of state", VIEWERS, () -> flood.post(VIEWERS, path, i -> event.apply("play", 0) + "}"));
        List<String> pings = IntStream.rangeClosed(1, PINGS)
                .mapToObj(ping -> event.apply("ping", ping * 10) + "}")
                .toList();
        measure("heartbeat", VIEWERS * PINGS, () -> flood.post(VIEWERS * PINGS, path, i -> pings.get(i / VIEWERS)));
        measure(
                "close and deliver",
                VIEWERS,
                () -> flood.post(VIEWERS, path, i -> event.apply("sessionComplete", 90) + "}"));
    }

    private void measure(String name, int count, Runnable load) {
        Map<String, Duration> before = new HashMap<>();
        meters.forEach((meter, time) -> before.put(meter, time.get()));

        load.run();
        await().atMost(Duration.ofMinutes(5))
                .pollInterval(Duration.ofMillis(500))
                .until(() -> admin.get("/metrics").text().contains("usher_journal_unprocessed 0.0") && hook.isIdle());
        StringBuilder line = new StringBuilder("  %-18s".formatted(name));
        meters.forEach((meter, time) -> line.append(
                "  %s %5d".formatted(meter, time.get().minus(before.get(meter)).toNanos() / 1000 / count)));
        System.out.println(line);
    }
}
