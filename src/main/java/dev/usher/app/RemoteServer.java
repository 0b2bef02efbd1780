package dev.usher.app;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.BadInput;
import dev.usher.json.Json;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.time.Duration;
import picocli.CommandLine.Option;

/** The running server that a command calls: its options, and the calls. A refusal becomes a {@link BadInput}. */
final class RemoteServer {
    @Option(names = "--url", paramLabel = "URL", description = "The server (http://127.0.0.1:8080).")
    String url = "http://127.0.0.1:8080";

    @Option(
            names = "--admin-token",
            paramLabel = "TOKEN",
            required = true,
            description = "The token to call it with; or set USHER_ADMIN_TOKEN.")
    String token;

    JsonNode get(String path) throws InterruptedException {
        return send("GET", path, BodyPublishers.noBody());
    }

    JsonNode post(String path, Object body) throws InterruptedException {
        return send("POST", path, BodyPublishers.ofString(Json.write(body)));
    }

    JsonNode send(String method, String path, BodyPublisher body) throws InterruptedException {
        try {
            HttpRequest request = HttpRequest.newBuilder(URI.create(url.replaceFirst("/$", "") + path))
                    .header("Authorization", "Bearer " + token.strip())
                    .method(method, body)
                    .build();
            HttpResponse<String> reply = Http.CLIENT.send(request, HttpResponse.BodyHandlers.ofString());
            JsonNode json = reply.body().isEmpty() ? Json.object() : Json.parse(reply.body());
            if (reply.statusCode() >= 400) {
                throw new BadInput(json.path("detail").asText("The server answered " + reply.statusCode() + "."));
            }
            return json;
        } catch (IOException | IllegalArgumentException e) {
            throw new BadInput("No server answers at " + url + ". Start one, or set --url.");
        }
    }

    /** Built on first use, so that other commands do not pay for it. */
    private static final class Http {
        static final HttpClient CLIENT = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .connectTimeout(Duration.ofSeconds(10))
                .build();
    }
}
