package dev.usher.destination;

import static dev.usher.destination.Authoring.BASE;
import static dev.usher.destination.Authoring.json;
import static dev.usher.destination.Authoring.server;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.http.Problem;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.outbound.Header;
import dev.usher.outbound.Request;
import dev.usher.outbound.Response;
import dev.usher.template.RenderFailure;
import dev.usher.testing.Client;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class AuthoringTest {
    private static final String OAUTH2 = """
            {'customerAuthenticationConfigurations': [{'authType': 'OAUTH2', 'grant': 'OAUTH2_CLIENT_CREDENTIALS',
              'accessTokenUrl': 'https://id.test/token', 'clientId': 'me', 'clientSecret': 'hush-client'}]}""";
    private static TestUsher usher;
    private static Authoring authoring;

    @BeforeAll
    static void start() {
        usher = new TestUsher();
        authoring = new Authoring(usher);
    }

    @AfterAll
    static void stop() {
        usher.close();
    }

    private static Rendered render(Destination destination) {
        List<ObjectNode> profiles = List.of(json("{'identityMap': {'ecid': [{'id': 'a&b'}]}}"));
        ObjectNode customerData = json("{'endpointUrl': 'https://api.test/in?v=1', 'region': 'é u'}");
        return destination.render(null, profiles, RenderContext.of(List.of(), customerData, Instant.EPOCH));
    }

    @ParameterizedTest
    @EnumSource(Store.class)
    void documentsAreKeptEditedAndDeletedWhenUnused(Store store) {
        try (TestUsher own = new TestUsher(store)) {
            Authoring author = new Authoring(own);
            String serverId =
                    author.create("/destination-servers", server("[1]").put("futureKey", "é 😀"));
            String id = author.create("/destinations", Authoring.destination(serverId, OAUTH2));
            own.restartAfter(Duration.ofHours(1));
            List<String> changed = new CopyOnWriteArrayList<>();
            own.server().destinations().onChange(changed::add);
            String serverPath = BASE + "/destination-servers/" + serverId;

            assertThat(own.admin().get(BASE + "/destination-servers").at("/items/0/futureKey"))
                    .isEqualTo("é 😀");
            Client.Response edited = own.admin().put(serverPath, server("[2]")).expect(200);
            assertThat(edited.at("/createdDate")).isEqualTo("2026-06-10T12:00:00Z");
            assertThat(edited.at("/lastModifiedDate")).isEqualTo("2026-06-10T13:00:00Z");
            own.admin().put(serverPath, server("{{")).expect(400);
            assertThat(render(author.find(id)).request().body()).isEqualTo("[2]");
            assertThat(changed).containsExactly(id);
            assertThat(author.dump("authored_documents", "sealed_body"))
                    .isNotEmpty()
                    .doesNotContain("hush");

            assertThat(own.admin().delete(serverPath).expect(409).at("/detail")).contains("\"Partner\"");
            own.server().destinations().guardDeletion((tx, destinationId) -> {
                throw Problem.conflict("in use");
            });
            own.admin().delete(BASE + "/destinations/" + id).expect(409);
            own.restart();
            own.admin().delete(BASE + "/destinations/" + id).expect(200);
            own.admin().delete(serverPath).expect(200);
            own.admin().get(serverPath).expect(404);
            assertThat(author.dump("authored_documents", "sealed_body")).isEmpty();
        }
    }

    @Test
    void secretsAreMaskedInRepliesAndAMaskSentBackKeepsThem() {
        ObjectNode server = server("{}");
        server.withObject("/httpTemplate").setAll(json("""
                {'headers': [{'header': 'X-Api-Key', 'value': {'templatingStrategy': 'NONE', 'value': 'hush-key'}},
                             {'header': 'Authorization', 'value': {'value': 'Token hush-header'}}]}"""));
        Client.Response created = authoring.post(server, OAUTH2).expect(200);
        String path = BASE + "/destinations/" + created.at("/instanceId");
        String serverPath = BASE + "/destination-servers/" + created.at("/destinationDelivery/0/destinationServerId");
        authoring.create("/credentials", json("{'basicAuthentication': {'username': 'u', 'password': '{{hush}}'}}"));

        JsonNode reordered = usher.admin().get(serverPath).json();
        ArrayNode headers = (ArrayNode) reordered.at("/httpTemplate/headers");
        headers.add(headers.remove(0));
        List<String> replies = new ArrayList<>(List.of(
                created.text(),
                usher.admin().put(serverPath, reordered).expect(200).text(),
                usher.admin()
                        .put(path, usher.admin().get(path).text())
                        .expect(200)
                        .text()));
        Stream.of(Kind.values())
                .forEach(kind -> replies.add(
                        usher.admin().get(BASE + kind.path()).expect(200).text()));

        assertThat(replies).noneMatch(reply -> reply.contains("hush"));
        Destination destination = authoring.find(created.at("/instanceId"));
        assertThat(destination.secrets()).contains("hush-client", "hush-key", "hush-header");
        assertThat(render(destination).request().header("X-Api-Key")).contains("hush-key");
        assertThat(usher.admin()
                        .post(BASE + "/destinations", created.text())
                        .expect(400)
                        .at("/detail"))
                .contains("is a mask");
        usher.anyone().get(path).expect(401);
    }

    @Test
    void aHeaderMayComeFromTheEnvironment() {
        try (TestUsher own = new TestUsher()) {
            own.environment.put("USHER_CREDENTIAL_KEY", "hush-env");
            own.restart();
            ObjectNode server = server("{}");
            server.withObject("/httpTemplate")
                    .setAll(json("{'headers': [{'header': 'X-Tenant', 'value': '${env:USHER_CREDENTIAL_KEY}'}]}"));
            Destination destination = new Authoring(own).compiled(server, "{}");

            assertThat(render(destination).request().header("X-Tenant")).contains("hush-env");
            assertThat(destination.secrets()).contains("hush-env");
            own.environment.remove("USHER_CREDENTIAL_KEY");
            own.restart();
            assertThatThrownBy(() -> render(new Authoring(own).find(destination.id())))
                    .hasMessageContaining("is not set");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            {'identityNamespaces': {}} => identityNamespaces must name at least one
            {'identityNamespaces': {'A': {'transformation': 'md5($)'}}} => identityNamespaces.A.transformation must be
            {'aggregation': {'aggregationType': 'SOON'}} => aggregation.aggregationType must be
            {'aggregation': {'bestEffortAggregation': {'maxUsersPerRequest': 0}}} => maxUsersPerRequest must be a whole number
            {'aggregation': {'bestEffortAggregation': {'aggregationKey': {'includeSegmentStatus': true}}}} => needs includeSegmentId
            {'customerAuthenticationConfigurations': [{'authType': 'OAUTH1'}]} => [0].authType must be one of
            {'customerAuthenticationConfigurations': [{'authType': 'OAUTH2', 'grant': 'OAUTH2_PASSWORD'}]} => accessTokenUrl is required
            {'destinationDelivery': [{'authenticationRule': 'PLATFORM_AUTHENTICATION', 'authenticationId': 'x'}]} => names no credential
            {'audienceMetadataConfig': {'audienceTemplateId': 'x'}} => names no audience template
            {'customerDataFields': [{'name': 'a', 'pattern': '(?=a)'}]} => customerDataFields[0].pattern is not a pattern
            {'customerDataFields': [{'name': 'a', 'pattern': '((a{999}){999}){999}'}]} => over the limit
            """)
    void aBadDestinationIsRefusedByField(String changes, String message) {
        int before = usher.server().destinations().all().size();

        assertThat(authoring.post(server("{}"), changes).expect(400).at("/detail"))
                .contains(message);
        assertThat(usher.server().destinations().all()).hasSize(before);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            /httpTemplate => {'requestBody': {'value': 'a\\n {{ b | }}'}} => httpTemplate.requestBody.value does not parse at line 2, column 9
            /httpTemplate => {'requestBody': '${env:USHER_CREDENTIAL_A}'} => httpTemplate.requestBody
            /httpTemplate => {'httpMethod': 'FETCH'} => httpTemplate.httpMethod must be one of
            /httpTemplate => {'contentType': 'json'} => httpTemplate.contentType must be a media type
            /httpTemplate => {'headers': [{'header': 'A: b', 'value': 'c'}]} => httpTemplate.headers[0].header must be a header name
            /httpTemplate => {'headers': [{'header': 'A', 'value': 'b\\nC: d'}]} => httpTemplate.headers[0].value must be one line
            /httpTemplate => {'headers': [{'header': 'A', 'value': '${env:USHER_ADMIN_TOKEN}'}]} => httpTemplate.headers[A].value may refer only
            /urlBasedDestination => {'url': {'value': 'ftp://{{ a }}'}} => urlBasedDestination.url must start with http
            /urlBasedDestination => {'url': {'value': 'https://u:p@a.test'}} => urlBasedDestination.url must not hold a user name
            """)
    void aBadServerIsRefusedByField(String pointer, String changes, String message) {
        ObjectNode server = server("{}");
        server.withObject(pointer).setAll(json(changes));

        assertThat(usher.admin()
                        .post(BASE + "/destination-servers", server)
                        .expect(400)
                        .at("/detail"))
                .startsWith(message);
    }

    @Test
    void everyPartOfARequestIsTemplated() {
        ObjectNode server = server("<id>{{ input.profiles[0].identityMap.ecid[0].id }}</id>");
        server.withObject("/httpTemplate").setAll(json("""
                {'httpMethod': 'patch', 'contentType': 'application/xml', 'queryParameters': {'value': 'r={{ customerData.region }}'},
                 'headers': [{'header': 'X-Region', 'value': {'value': '{{ customerData.region }}{{ customerData.zone }}'}}]}"""));

        Rendered rendered = render(authoring.compiled(server, "{}"));

        assertThat(rendered.request())
                .isEqualTo(new Request(
                        "PATCH",
                        "https://api.test/in?v=1&r=%C3%A9%20u",
                        List.of(new Header("Content-Type", "application/xml"), new Header("X-Region", "%C3%A9 u")),
                        "<id>a&amp;b</id>"));
        assertThat(rendered.warnings())
                .singleElement()
                .asString()
                .startsWith("header X-Region line 1: customerData.zone rendered empty");
    }

    @Test
    void aMalformedBodyIsNotSent() {
        Destination destination =
                authoring.compiled(server("{\"age\":\n{{ input.profiles[0].attributes.age.value }} }"), "{}");

        assertThatThrownBy(() -> render(destination))
                .isInstanceOf(RenderFailure.class)
                .hasMessageStartingWith("line 2: the output is not valid JSON")
                .hasMessageContaining("attributes.age.value rendered empty");
    }

    @Test
    void customerDataIsCheckedAndCompleted() {
        Destination destination = authoring.compiled(server("{}"), """
                {'customerDataFields': [
                  {'name': 'endpointUrl', 'isRequired': true, 'pattern': 'https://.+'},
                  {'name': 'region', 'enum': ['eu', 'us'], 'default': 'eu'},
                  {'name': 'state', 'isRequired': true, 'conditional': {'field': 'region', 'operator': 'EQUALS', 'value': 'us'}},
                  {'name': 'login', 'type': 'object', 'properties': [{'name': 'seat', 'type': 'integer'}, {'name': 'pin', 'format': 'password'}]}]}""");
        Function<String, ObjectNode> check = more -> destination.checkCustomerData(
                Fields.of(json("{'endpointUrl': 'https://a.test', " + more + "}"), "customerData"));

        assertThat(check.apply("'login': {'seat': '7'}"))
                .isEqualTo(json("{'endpointUrl': 'https://a.test', 'region': 'eu', 'login': {'seat': 7}}"));
        assertThat(destination.secretCustomerFields()).containsExactly("login");
        Map.of(
                        "'endpointUrl': ' '", "customerData.endpointUrl is required",
                        "'endpointUrl': 'http://a.test'", "customerData.endpointUrl must match the pattern https://.+",
                        "'region': 'asia'", "customerData.region must be one of eu, us",
                        "'region': 'us'", "customerData.state is required",
                        "'login': {'seat': 1.5}", "customerData.login.seat must be a whole number",
                        "'regoin': 'us'", "customerData.regoin is not a field")
                .forEach((more, message) ->
                        assertThatThrownBy(() -> check.apply(more)).hasMessageStartingWith(message));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 10})
    void theSampleTemplateRendersCleanlyForItsDestination(int size) {
        String id = authoring
                .compiled(
                        server("{}"),
                        "{'aggregation': {'bestEffortAggregation': {'maxUsersPerRequest': " + size + "}}}")
                .id();
        String template = usher.admin()
                .get(BASE + "/testing/template/sample/" + id)
                .expect(200)
                .text();

        JsonNode reply = usher.admin()
                .post(BASE + "/testing/template/render", Map.of("destinationId", id, "template", template))
                .expect(200)
                .json();

        assertThat(reply.get("warnings")).isEmpty();
        JsonNode output = Json.read(reply.at("/results/0/output").asText());
        assertThat(output.findValue("left").toString()).isEqualTo("[\"segmentid3\"]");
        assertThat(output.findValue("ecid").get(0)).isEqualTo(reply.at("/results/0/profiles/0/identityMap/ecid/0/id"));
        assertThat(usher.admin()
                        .post(BASE + "/destinations/publish", Map.of("destinationId", id))
                        .expect(201)
                        .at("/status"))
                .isEqualTo("PUBLISHED");
    }

    @Test
    void anAudienceTemplateBuildsCallsAndReadsTheirAnswers() {
        String templateId = authoring.create("/audience-templates", json("""
                {'validations': [{'field': 'name', 'regex': '[^#]+'}], 'metadataTemplate': {
                  'create': {'url': 'https://dsp.test/{{customerData.seat}}/lists', 'httpMethod': 'POST',
                    'headers': [{'header': 'Authorization', 'value': 'Bearer {{oauth2ServiceAccessToken}}'}],
                    'requestBody': {'json': {'lists': [{'title': '{{segment.name}}', 'days': 30}]}},
                    'responseFields': [{'name': 'externalAudienceId', 'value': '{{body.lists[0].id}}'}],
                    'responseErrorFields': [{'name': 'message', 'value': '{{error.message}}'}]},
                  'update': {'url': 'https://dsp.test/lists', 'responseFields': [{'name': 'externalAudienceId', 'value': '{{headers.x-list-id}}'}]},
                  'delete': {'url': 'https://dsp.test/lists/{{segment.alias}}', 'httpMethod': 'DELETE'}}}"""));
        AudienceTemplate template = authoring
                .compiled(server("{}"), "{'audienceMetadataConfig': {'audienceTemplateId': '" + templateId + "'}}")
                .audienceTemplate()
                .orElseThrow();
        Function<String, AudienceTemplate.Context> named = name -> new AudienceTemplate.Context(
                new AudienceTemplate.Audience("a1", name, "", null),
                new AudienceTemplate.Instance("x", "X", "prod"),
                json("{'seat': 'a/b'}"),
                "t0ken",
                Instant.EPOCH);
        Function<String, Response> answer =
                body -> new Response(400, List.of(new Header("X-List-Id", "7")), body.replace('\'', '"'), false);

        Request create = template.request(AudienceTemplate.Event.CREATE, named.apply("\"Fans\""))
                .orElseThrow();

        assertThat(create.url()).isEqualTo("https://dsp.test/a%2Fb/lists");
        assertThat(create.header("Authorization")).contains("Bearer t0ken");
        assertThat(create.body()).isEqualTo("{\"lists\":[{\"title\":\"\\\"Fans\\\"\",\"days\":30}]}");
        assertThat(template.alias(AudienceTemplate.Event.CREATE, answer.apply("{'lists': [{'id': 42}]}")))
                .contains("42");
        assertThat(template.alias(AudienceTemplate.Event.CREATE, answer.apply("<html>")))
                .isEmpty();
        assertThat(template.alias(AudienceTemplate.Event.UPDATE, answer.apply("")))
                .contains("7");
        assertThat(template.error(AudienceTemplate.Event.CREATE, answer.apply("{'error': {'message': 'Taken'}}")))
                .isEqualTo("The partner answered 400: Taken");
        assertThat(template.request(AudienceTemplate.Event.VALIDATE, named.apply("a")))
                .isEmpty();
        assertThatThrownBy(() -> template.request(AudienceTemplate.Event.DELETE, named.apply("a")))
                .hasMessageContaining("segment.alias");
        assertThatThrownBy(() -> template.validate(named.apply("#1")))
                .hasMessageStartingWith("segment.name must match");
    }
}
