package dev.usher.app;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.BadInput;
import dev.usher.json.Json;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpConnectTimeoutException;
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
        HttpResponse<String> reply = exchange(method, path, body);
        JsonNode json;
        try {
            json = reply.body().isEmpty() ? Json.object() : Json.parse(reply.body());
        } catch (BadInput notJson) {
            throw stranger(String.valueOf(reply.statusCode()));
        }
        if (reply.statusCode() >= 300) {
            throw json.has("detail")
                    ? new BadInput(json.get("detail").asText())
                    : stranger(String.valueOf(reply.statusCode()));
        }
        return json;
    }

    /** @param field one that every such reply has */
    <T> T read(JsonNode reply, Class<T> type, String field) {
        if (!reply.has(field)) {
            throw stranger("without " + field);
        }
        return Json.read(reply.toString(), type);
    }

    private BadInput stranger(String how) {
        return new BadInput(
                url + " answered " + how + ", and not as Usher does. Check --url, and any proxy before the server.");
    }

    private HttpResponse<String> exchange(String method, String path, BodyPublisher body) throws InterruptedException {
        if (!token.strip().matches("[ -~]+")) {
            throw new BadInput("--admin-token", "must be one line of ASCII, as in admin.token");
        }
        try {
            HttpRequest request = HttpRequest.newBuilder(URI.create(url.replaceFirst("/$", "") + path))
                    .header("Authorization", "Bearer " + token.strip())
                    .method(method, body)
                    .build();
            return Http.CLIENT.send(request, HttpResponse.BodyHandlers.ofString());
        } catch (IllegalArgumentException e) {
            throw new BadInput("--url", "must be a URL such as http://127.0.0.1:8080");
        } catch (ConnectException | HttpConnectTimeoutException e) {
            throw new BadInput("No server answers at " + url + ". Start one, or set --url.");
        } catch (IOException e) {
            throw new BadInput("The call to " + url + " failed: " + e.getMessage());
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
