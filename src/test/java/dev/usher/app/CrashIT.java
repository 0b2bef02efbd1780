package dev.usher.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.usher.testing.Client;
import dev.usher.testing.Hook;
import dev.usher.testing.Jar;
import dev.usher.testing.Receiver;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CrashIT {
    private static final int SENDERS = 8;

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource(Store.class)
    void afterKill9UnderLoadEveryAcknowledgedEventTakesEffectOnceAndArrives(Store store) {
        String[] serve = Stream.concat(
                        Stream.of("serve", "--port", "0", "--allow-network", "127.0.0.1/32"),
                        store.arguments().stream())
                .toArray(String[]::new);
        Set<String> acknowledged = ConcurrentHashMap.newKeySet();
        try (Receiver receiver = new Receiver()) {
            String once;
            try (Jar first = new Jar(folder, serve)) {
                Client admin = first.admin("ready");
                // An event that counted twice would take its profile out of this audience.
                once = admin.post(Site.DEFINITIONS, Site.definition("Once", "xEvent.count() = 1"))
                        .expect(200)
                        .at("/id");
                new Hook(() -> admin, receiver.url()).activate(once);
                ExecutorService senders = Executors.newFixedThreadPool(SENDERS);
                IntStream.range(0, SENDERS)
                        .forEach(sender -> senders.execute(() -> sendUntilRefused(admin, sender, acknowledged)));
                await().atMost(Duration.ofSeconds(90))
                        .until(() ->
                                acknowledged.size() > 3000 && !receiver.all().isEmpty());
                first.kill();
                senders.shutdown();
                await().until(senders::isTerminated);
            }

            try (Jar second = new Jar(folder, serve)) {
                second.awaitUrl("ready");
                Set<String> expected = acknowledged.stream()
                        .map(id -> "ecid:" + id + " " + once + " realized")
                        .collect(Collectors.toSet());
                await().atMost(Duration.ofSeconds(90))
                        .pollInterval(Duration.ofMillis(300))
                        .until(() -> Set.copyOf(receiver.words()).containsAll(expected));
                assertThat(receiver.words()).noneMatch(word -> word.endsWith("exited"));
            }
        }
    }

    private static void sendUntilRefused(Client client, int sender, Set<String> acknowledged) {
        try {
            for (int request = 0; request < 5000; request++) {
                String prefix = sender + "-" + request + "-";
                List<String> ids =
                        IntStream.range(0, 10).mapToObj(i -> prefix + i).toList();
                Object events = ids.stream()
                        .map(id -> Map.of("xdm", Site.identified("ECID:" + id)))
                        .toList();
                if (client.post("/ee/v2/collect?datastreamId=default", Map.of("events", events))
                                .status()
                        == 202) {
                    acknowledged.addAll(ids);
                }
            }
        } catch (UncheckedIOException killed) {
            // The server is gone, which is what ends the load.
        }
    }
}
