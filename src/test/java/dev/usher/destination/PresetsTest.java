package dev.usher.destination;

import static dev.usher.destination.Authoring.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.mock.MockEndpoints;
import dev.usher.oauth.Accounts;
import dev.usher.outbound.Header;
import dev.usher.outbound.Request;
import dev.usher.testing.Client;
import dev.usher.testing.TestUsher;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Each preset is created by its route, and what it renders is sent to its stub. */
class PresetsTest {
    private static final String ODD = "O'Brien \"x\" \\ é 😀\n<b>&";
    private static TestUsher usher;
    private static MockEndpoints mock;

    @BeforeAll
    static void start() {
        usher = new TestUsher();
        mock = MockEndpoints.start("127.0.0.1", 0, MockEndpoints.Options.quiet(usher.clock));
    }

    @AfterAll
    static void stop() {
        mock.close();
        usher.close();
    }

    private static ObjectNode profile(String identities) {
        return json("{'identityMap': " + identities + ", 'attributes': {}, 'segmentMembership':"
                + " {'ups': {'fans': {'status': 'realized'}, 'lapsed': {'status': 'exited'}}}}");
    }

    private static List<Request> requests(
            String preset, String parameters, String path, String credentials, ObjectNode... profiles) {
        JsonNode created = usher.admin()
                .post("/admin/v1/presets/" + preset, json(parameters))
                .expect(201)
                .json();
        assertThat(created.get("warnings")).isEmpty();
        Destination destination =
                new Authoring(usher).find(created.get("instanceId").asText());
        ObjectNode customerData = destination.checkCustomerData(
                Fields.of(Json.object().put(destination.customerFields().get(0).name(), mock.url() + path)));
        Accounts accounts = usher.server().accounts();
        usher.server()
                .database()
                .run(tx -> accounts.save(tx, preset, destination, Fields.of(json(credentials)), customerData));
        Instant now = usher.clock.instant();
        RenderContext context = RenderContext.of(
                List.of(
                        new MappedAudience("fans", "Fans", "fan list", now, now, now, now),
                        new MappedAudience("lapsed", "<Lapsed & gone>", "L-2", now, now, now, now)),
                customerData,
                now);
        return destination.aggregation().group(List.of(profiles)).stream()
                .map(group -> destination.render(group.key(), group.profiles(), context))
                .peek(rendered -> assertThat(rendered.warnings()).isEmpty())
                .map(rendered ->
                        accounts.authorize(preset, rendered.request()).await().request())
                .toList();
    }

    private static int send(Request request) {
        Map<String, String> headers = request.headers().stream().collect(Collectors.toMap(Header::name, Header::value));
        return new Client("", headers)
                .send(request.method(), request.url(), request.body())
                .status();
    }

    @Test
    void theCatalogListsEveryFileOfTheFolder() throws IOException {
        JsonNode items =
                usher.admin().get("/admin/v1/presets").expect(200).json().get("items");

        try (Stream<Path> files = Files.list(Path.of("destinations"))) {
            assertThat(items.valueStream().map(item -> item.get("name").asText() + ".json"))
                    .containsExactlyInAnyOrderElementsOf(
                            files.map(file -> file.getFileName().toString()).toList());
        }
        usher.admin().post("/admin/v1/presets/other", "").expect(404);
    }

    @Test
    void theWebhookSendsEveryIdentityWithEntriesAndExits() {
        Request request = requests(
                        "webhook",
                        "{}",
                        "/webhook",
                        "{}",
                        profile("{'email_lc_sha256': [{'id': 'h1'}], 'ecid': [{'id': 'e1'}, {'id': 'e2'}]}"),
                        profile("{'email_lc_sha256': [{'id': 'h2'}, {'id': 'h3'}]}"))
                .get(0);

        assertThat(send(request)).isEqualTo(200);
        JsonNode entries = Json.read(request.body()).get("profiles");
        assertThat(entries.valueStream()
                        .map(entry -> entry.get("email_lc_sha256").asText()
                                + entry.path("ecid").asText()))
                .containsExactly("h1e1", "h1e2", "h2", "h3");
        assertThat(entries.findValues("segments").stream().map(JsonNode::toString))
                .containsOnly("[{\"id\":\"fans\",\"status\":\"realized\"},{\"id\":\"lapsed\",\"status\":\"exited\"}]");
    }

    @Test
    void theOAuth2WebhookTakesItsClientAndCreatesNothingWithoutIt() {
        String client = "{'accessTokenUrl': '" + mock.url()
                + "/oauth/token', 'clientId': 'demo-client-id', 'clientSecret': '%s'}";
        int servers = usher.server().destinations().list(Kind.SERVER).size();
        assertThat(usher.admin()
                        .post("/admin/v1/presets/oauth2-webhook", "{}")
                        .expect(400)
                        .at("/field"))
                .isEqualTo("accessTokenUrl");
        usher.admin()
                .post("/admin/v1/presets/oauth2-webhook", json(client.formatted("${env:HOME}")))
                .expect(400);
        assertThat(usher.server().destinations().list(Kind.SERVER)).hasSize(servers);

        List<Request> requests = requests(
                "oauth2-webhook",
                client.formatted("demo-client-secret"),
                "/api/endpoint",
                "{}",
                profile("{'email_lc_sha256': [{'id': 'h1'}]}"));

        assertThat(requests).map(PresetsTest::send).containsExactly(200);
    }

    @Test
    void theSignedWebhookAsksForSignatures() {
        Request request = requests(
                        "signed-webhook",
                        "{'name': 'Ours'}",
                        "/signed-webhook",
                        "{}",
                        profile("{'email_lc_sha256': [{'id': 'h1'}]}"))
                .get(0);

        assertThat(usher.server().destinations().all())
                .filteredOn(Destination::signed)
                .map(Destination::name)
                .containsExactly("Ours");
        assertThat(send(request)).isEqualTo(401);
        assertThat(send(request.with("webhook-id", "a")
                        .with("webhook-timestamp", "1")
                        .with("webhook-signature", "v1,c2ln")))
                .isEqualTo(200);
    }

    @Test
    void theDspGetsAnAddAndRemoveListForEachAudience() {
        List<Request> requests = requests(
                "dsp-audience-list",
                "{}",
                "/dsp",
                "{'token': 'demo-token'}",
                profile("{'idfa': [{'id': 'i1'}, {'id': 'i2'}]}"),
                profile("{'gaid': [{'id': 'g1'}]}"));

        String members = "[{'type': 'idfa', 'id': 'i1'}, {'type': 'idfa', 'id': 'i2'}, {'type': 'gaid', 'id': 'g1'}]";
        assertThat(requests).map(PresetsTest::send).containsExactly(202, 202);
        assertThat(requests.get(0).url()).endsWith("/dsp/audiences/fan%20list/members");
        assertThat(requests)
                .map(request -> Json.readObject(request.body()))
                .containsExactly(
                        json("{'audienceId': 'fan list', 'add': " + members + ", 'remove': []}"),
                        json("{'audienceId': 'L-2', 'add': [], 'remove': " + members + "}"));
    }

    @Test
    void theCrmGetsAFormForEachEmail() {
        ObjectNode profile = profile("{'email': [{'id': 'a+b@example.com'}, {'id': 'c@example.com'}]}");
        profile.withObject("/attributes/lastName").put("value", ODD);
        profile.withObject("/attributes/absent");

        List<Request> requests = requests(
                "crm-form", "{}", "/crm/contacts", "{'username': 'demo-user', 'password': 'demo-password'}", profile);

        String rest = "&lastName=" + URLEncoder.encode(ODD, UTF_8) + "&add_tag=fan+list&remove_tag=L-2";
        assertThat(requests).map(PresetsTest::send).containsExactly(200, 200);
        assertThat(requests)
                .map(Request::body)
                .containsExactly("email=a%2Bb%40example.com" + rest, "email=c%40example.com" + rest);
    }

    @Test
    void theChatGetsCountsAndNoIdentities() {
        List<Request> requests = requests(
                "chat-notification",
                "{}",
                "/chat/hooks/abc",
                "{}",
                profile("{'ecid': [{'id': 'e1'}, {'id': 'e2'}]}"),
                profile("{'ecid': [{'id': 'e3'}]}"));

        assertThat(requests).map(PresetsTest::send).containsExactly(200, 200);
        assertThat(requests)
                .map(request -> Json.readObject(request.body()))
                .containsExactly(
                        json("{'text': '2 profiles entered Fans'}"),
                        json("{'text': '2 profiles left &lt;Lapsed &amp; gone&gt;'}"));
    }
}
