package dev.usher.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.tomakehurst.wiremock.client.WireMock;
import com.standardwebhooks.Webhook;
import com.standardwebhooks.exceptions.WebhookVerificationException;
import dev.usher.access.Secrets;
import dev.usher.mock.MockEndpoints;
import dev.usher.mock.Received;
import dev.usher.testing.Receiver;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

class TestCommandTest {
    private static MockEndpoints mock;

    @TempDir
    Path folder;

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    @BeforeAll
    static void startMock() {
        mock = MockEndpoints.start("127.0.0.1", 0, MockEndpoints.Options.quiet(Clock.systemUTC()));
    }

    @AfterAll
    static void stopMock() {
        mock.close();
    }

    private int test(String... arguments) {
        return Main.commandLine(Main.class, Map.of())
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err))
                .execute(Stream.concat(Stream.of("test"), Stream.of(arguments)).toArray(String[]::new));
    }

    private int testOAuth2(String endpoint, String... more) {
        return test(Stream.concat(
                        Stream.of(
                                "destinations/oauth2-webhook.json",
                                "--endpoint",
                                endpoint,
                                "--token-url",
                                mock.url() + "/oauth/token",
                                "--credential",
                                "clientId=demo-client-id",
                                "--credential",
                                "clientSecret=demo-client-secret"),
                        Stream.of(more))
                .toArray(String[]::new));
    }

    private List<String> failures() {
        return out.toString()
                .lines()
                .filter(line -> line.startsWith("FAIL"))
                .map(line -> line.substring(6, 21).strip())
                .toList();
    }

    @Test
    void aSoundEndpointGetsEveryKindOfDeliveryAndPasses() {
        assertThat(testOAuth2(mock.url() + "/api/endpoint/sound", "--verbose"))
                .as("%s%s", out, err)
                .isZero();

        List<Received> got = mock.received("/api/endpoint/sound");
        assertThat(got).extracting(Received::status).containsExactly(200, 200, 200, 200, 200, 200, 401, 200);
        assertThat(got.get(0).body()).contains("realized");
        assertThat(got.get(1).body())
                .contains("exited", got.get(0).json().at("/profiles/0/ecid").asText());
        assertThat(got.get(2).json().path("profiles")).hasSize(100);
        assertThat(got.get(3).json().at("/profiles/0/ecid").asText()).contains("O'Brien \"q\" \\", "😀");
        assertThat(got.get(5).header("webhook-id")).isEqualTo(got.get(4).header("webhook-id"));
        assertThat(got.get(5).body()).isEqualTo(got.get(4).body());
        assertThat(got.get(7).header("Authorization")).isNotEqualTo(got.get(0).header("Authorization"));
        assertThat(out.toString())
                .contains("6 passed, 0 failed", "> POST")
                .doesNotContain("mock-access-", "demo-client-secret");
    }

    @Test
    void eachFlawFailsItsOwnCheckAndIsInTheXml() throws Exception {
        Set<String> seen = ConcurrentHashMap.newKeySet();
        Path report = folder.resolve("reports/usher.xml");
        try (Receiver receiver = new Receiver()) {
            receiver.answer(request -> !seen.add(request.getHeader("webhook-id"))
                    ? WireMock.status(409).withBody("<seen>\u0000\u001b[31m")
                    : WireMock.status(
                            request.getBody().length > 5000
                                    ? 413
                                    : request.getBodyAsString().contains("😀") ? 500 : 204));

            assertThat(testOAuth2(receiver.url(), "--junit", report.toString())).isEqualTo(1);
        }

        assertThat(failures()).containsExactly("full batch", "odd characters", "repeat", "expired token");
        assertThat(out.toString()).contains("anyone can send").doesNotContain("\u001b");
        Document xml =
                DocumentBuilderFactory.newDefaultInstance().newDocumentBuilder().parse(report.toFile());
        assertThat(xml.getDocumentElement().getAttribute("failures")).isEqualTo("4");
        assertThat(xml.getElementsByTagName("testcase").getLength()).isEqualTo(6);
        assertThat(((Element) xml.getElementsByTagName("failure").item(2)).getAttribute("message"))
                .contains("409 (<seen>");
    }

    @Test
    void anEndpointThatVerifiesSignaturesPassesAndOneThatDoesNotFails() {
        String secret = "whsec_" + Secrets.newKey();
        try (Receiver receiver = new Receiver()) {
            String[] arguments = {
                "destinations/signed-webhook.json", "--endpoint", receiver.url(), "--signing-secret", secret
            };
            assertThat(test(arguments)).isEqualTo(1);
            assertThat(failures()).containsExactly("wrong signature");
            assertThat(out.toString()).contains("SKIP  expired token");

            receiver.answer(request -> {
                try {
                    new Webhook(secret)
                            .verify(
                                    request.getBodyAsString(),
                                    Stream.of("webhook-id", "webhook-timestamp", "webhook-signature")
                                            .collect(Collectors.toMap(
                                                    name -> name, name -> List.of(request.getHeader(name)))));
                    return WireMock.ok();
                } catch (WebhookVerificationException e) {
                    return WireMock.unauthorized();
                } catch (Exception e) {
                    return WireMock.serverError();
                }
            });
            assertThat(test(arguments)).as("%s", out).isZero();
        }
    }

    @Test
    void anEndpointThatRefusesEverythingPassesNothing() {
        try (Receiver receiver = new Receiver()) {
            receiver.answer(401);

            assertThat(test(
                            "destinations/signed-webhook.json",
                            "--endpoint",
                            receiver.url(),
                            "--signing-secret",
                            "whsec_" + Secrets.newKey()))
                    .isEqualTo(1);
        }
        assertThat(out.toString()).contains("SKIP  wrong signature", "0 passed");
    }

    @Test
    void aFolderSaysEverythingAndItsProviderIsSignedInTo() throws IOException {
        Files.writeString(folder.resolve("server.json"), """
                {"name": "Own", "urlBasedDestination": {"url": "%s/api/endpoint/{{ customerData.seat }}"}, "httpTemplate": {}}""".formatted(mock.url()));
        Files.writeString(folder.resolve("destination.json"), """
                {"name": "Own", "identityNamespaces": {"CRMID": {}}, "customerAuthenticationConfigurations": [{"authType": "OAUTH2",
                 "grant": "OAUTH2_AUTHORIZATION_CODE", "accessTokenUrl": "%1$s/oauth/token", "authorizationUrl": "%1$s/oauth/authorize"}]}""".formatted(mock.url()));
        Files.writeString(folder.resolve("activation.json"), """
                {"customerData": {"seat": "own"}, "credentials": {"clientId": "demo-client-id", "clientSecret": "demo-client-secret"}}""");
        Files.writeString(folder.resolve("profiles.json"), "[{\"attributes\": {\"age\": {\"value\": 41}}}]");
        Files.writeString(folder.resolve("body.peb"), "{\"age\": {{ input.profile.attributes.age.value }}}");
        Files.writeString(folder.resolve("README.md"), "Not a template.");

        assertThat(test(folder.toString())).as("%s%s", out, err).isZero();
        assertThat(mock.received("/api/endpoint/own"))
                .hasSize(8)
                .allMatch(request -> request.body().equals("{\"age\": 41}"));
    }

    @Test
    void aFolderForApplyIsReadWithItsCredentialAndActivation() throws IOException {
        Files.writeString(Files.createDirectory(folder.resolve("destinations")).resolve("dsp.json"), """
        {"server": {"name": "DSP", "urlBasedDestination": {"url": "{{ customerData.base }}/audiences/7/members"}, "httpTemplate": {"requestBody": "{}"}},
         "credential": {"bearerAuthentication": {"token": "demo-token"}},
         "destination": {"name": "DSP", "identityNamespaces": {"GAID": {}}, "destinationDelivery": [{"authenticationRule": "PLATFORM_AUTHENTICATION"}]}}""");
        Files.writeString(
                Files.createDirectory(folder.resolve("activations")).resolve("dsp.json"), """
        {"name": "To the DSP", "destination": "DSP", "audiences": ["Fans"], "customerData": {"base": "%s/dsp"}}""".formatted(mock.url()));

        assertThat(test(folder.toString())).as("%s%s", out, err).isZero();
        assertThat(out.toString()).contains("6 passed");
    }

    @Test
    void basicCredentialsAreTriedWrongToo() {
        assertThat(test(
                        "destinations/crm-form.json",
                        "--endpoint",
                        mock.url() + "/crm/contacts",
                        "--credential",
                        "username=demo-user",
                        "--credential",
                        "password=demo-password"))
                .as("%s%s", out, err)
                .isZero();
        assertThat(out.toString()).contains("401 to wrong credentials");
    }

    @Test
    void whatCannotBeUsedExitsWithTwoAndOneLine() {
        assertThat(List.of(
                        test(folder.toString()),
                        test("destinations/webhook.json"),
                        test("destinations/webhook.json", "--endpoint", "nowhere"),
                        test("destinations/webhook.json", "--token-url", mock.url()),
                        test("destinations/webhook.json", "--junit", folder.toString())))
                .containsOnly(2);
        assertThat(err.toString().lines()).hasSize(5);
        assertThat(err.toString())
                .contains(
                        "both needed",
                        "endpointUrl is required",
                        "The endpoint",
                        "does not use OAuth2",
                        "Cannot write");
    }
}
