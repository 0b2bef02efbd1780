package dev.usher.bench;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** The packaged jar, serving, and its management routes. */
final class Usher implements AutoCloseable {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final String AUDIENCES = "/data/core/ups/segment/definitions";

    final Server server;
    private final String token = UUID.randomUUID().toString();
    private final Webhook webhook;
    private final Path folder;

    Usher(Rig rig, List<String> jvmOptions, List<String> options) {
        webhook = rig.webhook();
        folder = rig.stores().folder();
        List<String> arguments = new ArrayList<>(rig.jvmOptions());
        arguments.addAll(jvmOptions);
        arguments.addAll(List.of(
                "-jar",
                rig.jar().toString(),
                "serve",
                "--port",
                "0",
                "--data-dir",
                folder.toString(),
                "--allow-network",
                "127.0.0.1/32"));
        arguments.addAll(options);
        if (rig.stores().isPostgresql()) {
            arguments.addAll(List.of("--database", rig.stores().database()));
        }
        server = new Server(arguments, Map.of("USHER_ADMIN_TOKEN", token));
    }

    /** Returns its id. */
    String define(String rule) {
        return post(AUDIENCES, Map.of("name", UUID.randomUUID().toString(), "expression", Map.of("value", rule)))
                .path("id")
                .asText();
    }

    /** Sends the audience to a URL through the OAuth2 preset, which takes 100 profiles a request. Returns the activation's path. */
    String activate(String audienceId, String url) {
        return activate(audienceId, url, true);
    }

    /** @param backfill whether those who are members already are sent */
    String activate(String audienceId, String url, boolean backfill) {
        JsonNode destination = post(
                "/admin/v1/presets/oauth2-webhook",
                Map.of(
                        "accessTokenUrl",
                        webhook.tokenUrl(),
                        "clientId",
                        "benchmark",
                        "clientSecret",
                        "benchmark-secret"));
        JsonNode activation = post(
                "/admin/v1/activations",
                Map.of(
                        "name",
                        UUID.randomUUID().toString(),
                        "destinationId",
                        destination.path("instanceId"),
                        "backfill",
                        backfill,
                        "audienceIds",
                        List.of(audienceId),
                        "customerData",
                        Map.of("endpointUrl", url)));
        return "/admin/v1/activations/" + activation.path("id").asText();
    }

    /** Page views whose viewers are delivered to an inbox. */
    Viewers viewers() {
        Webhook.Inbox inbox = webhook.inbox();
        activate(define(Viewers.RULE), inbox.url());
        return new Viewers(server.port, inbox);
    }

    /** Waits until all that was acknowledged has taken effect. */
    void settle() {
        Rig.await("the journal to be applied", () -> metric("usher_journal_unprocessed") == 0);
        Rig.check(metric("usher_quarantined") == 0, "Entries were quarantined");
    }

    double metric(String name) {
        return call("GET", "/metrics", "")
                .lines()
                .filter(line -> line.startsWith(name + " "))
                .mapToDouble(line -> Double.parseDouble(line.substring(name.length())))
                .findFirst()
                .orElseThrow();
    }

    void patch(String path, Map<String, ?> body) {
        call("PATCH", path, JSON.valueToTree(body).toString());
    }

    void delete(String path) {
        call("DELETE", path, "");
    }

    JsonNode get(String path) {
        return parse(call("GET", path, ""));
    }

    JsonNode post(String path, Map<String, ?> body) {
        return parse(call("POST", path, JSON.valueToTree(body).toString()));
    }

    private static JsonNode parse(String body) {
        try {
            return JSON.readTree(body);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    private String call(String method, String path, String body) {
        HttpResponse<String> response = HTTP.sendAsync(
                        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + server.port + path))
                                .header("Authorization", "Bearer " + token)
                                .method(method, HttpRequest.BodyPublishers.ofString(body))
                                .build(),
                        HttpResponse.BodyHandlers.ofString())
                .join();
        Rig.check(
                response.statusCode() / 100 == 2, path + " answered " + response.statusCode() + ": " + response.body());
        return response.body();
    }

    @Override
    public void close() {
        server.close();
        Stores.delete(folder);
    }
}
