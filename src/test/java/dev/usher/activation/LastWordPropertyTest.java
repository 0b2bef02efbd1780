package dev.usher.activation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.tomakehurst.wiremock.client.WireMock;
import com.github.tomakehurst.wiremock.http.Fault;
import dev.usher.testing.Hook;
import dev.usher.testing.Receiver;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import dev.usher.xdm.Identity;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whatever happens on the way, the destination ends up believing the truth of every identity. */
class LastWordPropertyTest {
    private static final List<String> IDENTITIES =
            List.of("CRMID:a", "CRMID:b", "CRMID:c", "CRMID:d", "ECID:1", "ECID:2", "ECID:3", "ECID:4", "ECID:5");
    private static final List<String> AGGREGATIONS = List.of(
            "{'maxUsersPerRequest':3}",
            "{'maxUsersPerRequest':2,'splitUserById':true}",
            "{'maxUsersPerRequest':4,'aggregationKey':{'includeSegmentId':true,'includeSegmentStatus':true,'includeIdentity':true,'oneIdentityPerGroup':true}}");

    @ParameterizedTest
    @CsvSource({"1,SQLITE", "2,SQLITE", "3,SQLITE", "4,SQLITE", "5,SQLITE", "6,SQLITE", "7,POSTGRESQL", "8,POSTGRESQL"})
    void theEndpointsLastWordIsTheTrueMembership(int seed, Store store) {
        Random random = new Random(seed);
        try (TestUsher usher = new TestUsher(store);
                Receiver receiver = new Receiver()) {
            Site site = new Site(usher);
            List<String> audiences = List.of(
                    site.audience("Fans", "fan = true"),
                    site.audience("Recent", "xEvent[timestamp occurs <= 10 minutes before now]"));
            Hook hook = new Hook(usher, receiver)
                    .destination(
                            "{'aggregation':{'aggregationType':'BEST_EFFORT','bestEffortAggregation':%s}}",
                            AGGREGATIONS.get(seed % 3).replace('\'', '"'))
                    .activate(audiences.toArray(String[]::new));
            // The endpoint may act on a request and still fail to say so.
            List<String> heard = new CopyOnWriteArrayList<>();
            AtomicInteger faultPercent = new AtomicInteger(50);
            Random faults = new Random(seed);
            receiver.answer(request -> {
                boolean fault = faults.nextInt(100) < faultPercent.get();
                if (!fault || faults.nextBoolean()) {
                    heard.addAll(new Receiver.Received(request, true).words());
                }
                return !fault
                        ? WireMock.ok().withFixedDelay(faults.nextInt(20))
                        : List.of(
                                        WireMock.status(500),
                                        WireMock.status(503),
                                        WireMock.status(429).withHeader("Retry-After", "5"),
                                        WireMock.status(400),
                                        WireMock.status(404),
                                        WireMock.aResponse().withFault(Fault.CONNECTION_RESET_BY_PEER))
                                .get(faults.nextInt(6));
            });

            for (int round = 0; round < 4; round++) {
                faultPercent.set(50);
                IntStream.range(0, 45).forEach(step -> act(site, hook, random));
                faultPercent.set(0);
                await().untilAsserted(() -> {
                    hook.act("resume");
                    hook.replayParked();
                    assertThat(hook.isIdle()).isTrue();
                    assertThat(believed(heard)).isEqualTo(truth(site));
                });
            }
            assertThat(heard).anyMatch(word -> word.endsWith("exited"));
        }
    }

    private static void act(Site site, Hook hook, Random random) {
        String[] identities = random.ints(1 + random.nextInt(2), 0, IDENTITIES.size())
                .mapToObj(IDENTITIES::get)
                .toArray(String[]::new);
        int choice = random.nextInt(100);
        site.usher().clock.advance(Duration.ofMillis(choice < 10 ? 300_000 : 700));
        if (choice < 35) {
            site.send("visit", identities);
        } else if (choice < 80) {
            site.record("{'fan':" + random.nextBoolean() + "}", identities);
        } else if (choice < 88) {
            // Under a person's id, so that the attribute is the truth. RefusalPropertyTest has the choices made on
            // devices.
            site.record(
                    "{'consents':{'share':{'val':'" + (random.nextInt(3) == 0 ? "n" : "y") + "'}}}",
                    IDENTITIES.get(random.nextInt(4)));
        } else if (choice < 94) {
            hook.replayParked();
        } else if (choice < 98) {
            hook.act(random.nextInt(3) == 0 ? "pause" : "resume");
        } else {
            site.usher().restart();
        }
    }

    private static Set<String> believed(List<String> heard) {
        Set<String> members = new TreeSet<>();
        for (String word : heard) {
            String membership = word.substring(0, word.lastIndexOf(' '));
            if (word.endsWith("realized")) {
                members.add(membership);
            } else {
                members.remove(membership);
            }
        }
        return members;
    }

    private static Set<String> truth(Site site) {
        Set<String> members = new TreeSet<>();
        for (String identity : IDENTITIES) {
            JsonNode profile =
                    site.usher().admin().get(Site.profilePath(identity)).json();
            if (!profile.at("/attributes/consents/share/val").asText().equals("n")) {
                profile.at("/segmentMembership/ups")
                        .propertyStream()
                        .filter(entry ->
                                entry.getValue().path("status").asText().equals("realized"))
                        .forEach(entry -> members.add(Identity.fromKey(identity) + " " + entry.getKey()));
            }
        }
        return members;
    }
}
