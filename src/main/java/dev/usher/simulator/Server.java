package dev.usher.simulator;

import dev.usher.json.BadInput;
import dev.usher.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** The server that is being shown. Calls block, and fail unless they are answered with 2xx. */
public final class Server {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .connectTimeout(TIMEOUT)
            .build();
    private final String baseUrl;

    public Server(String baseUrl) {
        this.baseUrl = baseUrl.replaceFirst("/$", "");
    }

    HttpResponse<String> post(String path, Object body) {
        return send("POST", path, body, null);
    }

    /** @param body text, or anything that can be written as JSON */
    public HttpResponse<String> send(String method, String path, Object body, @Nullable String token) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(baseUrl + path))
                .timeout(TIMEOUT)
                .header("Content-Type", body instanceof String ? "text/plain" : "application/json")
                .method(
                        method,
                        HttpRequest.BodyPublishers.ofString(body instanceof String text ? text : Json.write(body)));
        if (token != null) {
            request.header("Authorization", "Bearer " + token);
        }
        try {
            HttpResponse<String> response = http.send(request.build(), HttpResponse.BodyHandlers.ofString());
            if (response.statusCode() / 100 != 2 || response.statusCode() == 207) {
                throw new BadInput("The server answered " + response.statusCode() + ": " + detailOf(response.body()));
            }
            return response;
        } catch (IOException e) {
            throw new UncheckedIOException("The server at " + baseUrl + " could not be reached", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException();
        }
    }

    /** A problem's own words, or else the whole body. */
    private static String detailOf(String body) {
        try {
            return Json.parse(body).path("detail").asText(body);
        } catch (BadInput notJson) {
            return body;
        }
    }
}
