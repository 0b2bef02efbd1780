package dev.usher.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.github.tomakehurst.wiremock.client.WireMock;
import dev.usher.http.Role;
import dev.usher.journal.Entry;
import dev.usher.journal.Quarantine;
import dev.usher.json.Json;
import dev.usher.simulator.Simulator;
import dev.usher.simulator.Title;
import dev.usher.simulator.ViewingOptions;
import dev.usher.testing.Client;
import dev.usher.testing.Console;
import dev.usher.testing.Hook;
import dev.usher.testing.Receiver;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import io.vertx.core.http.HttpMethod;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Follows every link of the console, as each role, on a server whose every name holds markup. */
class EveryPageTest {
    private static final String MARKUP = "\"'><x-bad>{{7*7}}";
    private static final Pattern LINK = Pattern.compile("href=\"/console(/(?!assets)[^\"]*)\"");
    private static final Pattern ACTION = Pattern.compile("hx-post=\"(/console[^\"?]*)");

    @ParameterizedTest
    @EnumSource(Store.class)
    void everyLinkOpensMarkupStaysTextAndNoControlIsBeyondTheRole(Store store) {
        try (TestUsher usher = new TestUsher(store);
                Receiver receiver = new Receiver()) {
            assertThat(crawl(Console.asAdmin(usher))).as("an empty server").hasSizeGreaterThan(15);
            fill(usher, receiver);

            for (Role role : List.of(Role.VIEWER, Role.MARKETER, Role.ADMIN)) {
                Map<String, String> pages = crawl(Console.as(usher, role.name()));
                assertThat(pages)
                        .containsKeys(
                                "/profiles/ID",
                                "/deliveries/ID",
                                "/activations/ID",
                                "/audiences/ID",
                                "/destinations/ID");
                pages.forEach((path, html) -> {
                    assertThat(html).as(path).doesNotContain("<x-bad", " style=", "<script>");
                    assertThat(ACTION.matcher(html)
                                    .results()
                                    .map(action -> action.group(1))
                                    .filter(url -> roleToPost(usher, url).compareTo(role) > 0))
                            .as("%s as %s", path, role)
                            .isEmpty();
                });
            }
        }
    }

    private static void fill(TestUsher usher, Receiver receiver) {
        Site site = new Site(usher);
        receiver.answer(request -> WireMock.badRequest().withBody(MARKUP));
        Hook hook = new Hook(usher, receiver).destination("{'name':%s}", Json.write(MARKUP));
        hook.document(site.audience(MARKUP, "xEvent[eventType != \"<x-bad>\"]")).put("name", MARKUP);
        usher.admin()
                .post(
                        Hook.ACTIVATIONS,
                        hook.document(usher.admin().get(Site.DEFINITIONS).at("/segments/0/id")))
                .expect(201);
        site.send(site.event(MARKUP, "ECID:" + MARKUP, "CRMID:" + MARKUP));
        site.send(site.event(
                MARKUP, IntStream.range(0, 12).mapToObj(i -> "IDFA:device" + i).toArray(String[]::new)));
        site.record(Site.identified("ECID:" + MARKUP).put(MARKUP, MARKUP));
        new Simulator(usher.server().url(), usher.clock)
                .viewing(
                        Map.of("ECID", MARKUP),
                        ViewingOptions.whole(
                                ViewingOptions.Api.DOWNLOADED, new Title(MARKUP, MARKUP, MARKUP, MARKUP, MARKUP, 60)));
        usher.anyone().post("/ee/v2/interact?datastreamId=default", MARKUP).expect(400);
        usher.admin()
                .post("/admin/v1/tokens", Map.of("name", MARKUP, "role", "viewer"))
                .expect(201);
        usher.admin().post("/admin/v1/datastreams", Map.of("name", MARKUP)).expect(201);
        usher.server()
                .database()
                .run(tx ->
                        Quarantine.add(tx, new Entry(Entry.Kind.EVENT, "key", usher.clock.instant(), MARKUP), MARKUP));
        usher.awaitProcessed();
        await().until(() -> usher.admin()
                        .get(Hook.DELIVERIES + "?status=parked")
                        .json()
                        .path("items")
                        .size()
                > 0);
    }

    private static Role roleToPost(TestUsher usher, String url) {
        return usher.server().routes().stream()
                .filter(route -> route.method().equals(HttpMethod.POST)
                        && url.matches(route.path().replaceAll(":\\w+", "[^/]+")))
                .findFirst()
                .orElseThrow(() -> new AssertionError("No route takes " + url))
                .role();
    }

    /** The pages by their path with ids left out. Two of each are opened. */
    private static Map<String, String> crawl(Console console) {
        Map<String, String> pages = new HashMap<>();
        Map<String, Set<String>> opened = new HashMap<>();
        Deque<String> waiting = new ArrayDeque<>(List.of("/overview"));
        while (!waiting.isEmpty()) {
            String path = waiting.remove();
            String kind = path.replaceAll("=[^&]*", "").replaceAll("/(msg_\\w+|[0-9a-f-]{36}|\\d+)", "/ID");
            Set<String> alike = opened.computeIfAbsent(kind, key -> new HashSet<>());
            if (alike.size() < 2 && alike.add(path)) {
                Client.Response reply = console.get(path);
                assertThat(reply.status()).as(path).isIn(200, 303);
                if (reply.status() == 303) {
                    waiting.add(reply.header("Location").replaceFirst("^/console", ""));
                } else if (reply.header("Content-Type").startsWith("text/html")) {
                    pages.merge(kind, reply.text(), String::concat);
                    LINK.matcher(reply.text())
                            .results()
                            .forEach(link -> waiting.add(link.group(1).replace("&amp;", "&")));
                }
            }
        }
        return pages;
    }
}
