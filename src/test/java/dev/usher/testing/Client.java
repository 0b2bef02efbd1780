package dev.usher.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/** Calls a server as a user would. A body is text, bytes, or anything that can be written as JSON. */
public record Client(String url, Map<String, String> headers, Duration timeout) {
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    public Client(String url) {
        this(url, Map.of("Content-Type", "application/json"));
    }

    public Client(String url, Map<String, String> headers) {
        this(url, headers, Duration.ofSeconds(60));
    }

    public record Response(int status, HttpHeaders headers, String text) {
        /** Fails the test, showing the body, unless the status is this one. */
        public Response expect(int expected) {
            assertThat(status).as("status of the reply %s", text).isEqualTo(expected);
            return this;
        }

        public JsonNode json() {
            return Json.read(text);
        }

        /** The text at a JSON pointer. */
        public String at(String pointer) {
            return json().at(pointer).asText();
        }

        public String header(String name) {
            return headers.firstValue(name).orElse(null);
        }
    }

    public Client with(String header, String value) {
        Map<String, String> more = new HashMap<>(headers);
        more.put(header, value);
        return new Client(url, more, timeout);
    }

    public Client within(Duration patience) {
        return new Client(url, headers, patience);
    }

    public Response get(String path) {
        return send("GET", path, "");
    }

    public Response post(String path, Object body) {
        return send("POST", path, body);
    }

    public Response put(String path, Object body) {
        return send("PUT", path, body);
    }

    public Response patch(String path, Object body) {
        return send("PATCH", path, body);
    }

    public Response delete(String path) {
        return send("DELETE", path, "");
    }

    /** {@code path} may also be a whole URL. */
    public Response send(String method, String path, Object body) {
        byte[] bytes = body instanceof byte[] raw
                ? raw
                : (body instanceof String text ? text : Json.write(body)).getBytes(UTF_8);
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(path.startsWith("http") ? path : url + path))
                .timeout(timeout)
                .method(method, HttpRequest.BodyPublishers.ofByteArray(bytes));
        headers.forEach(request::header);
        try {
            HttpResponse<String> response = HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
            return new Response(response.statusCode(), response.headers(), response.body());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }
}
