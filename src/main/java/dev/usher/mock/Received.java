package dev.usher.mock;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.Json;
import dev.usher.outbound.Header;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A request that the mock got, and the status it answered. {@code url} is the path and query. */
public record Received(Instant at, String method, String url, List<Header> headers, String body, int status) {

    public String path() {
        return url.split("\\?", 2)[0];
    }

    public Optional<String> header(String name) {
        return Header.find(headers, name);
    }

    public JsonNode json() {
        return Json.read(body);
    }

    /** For the log. Only the first line starts at the margin, so a body cannot pass for a request. */
    public String describe() {
        Stream<String> details = Stream.concat(
                headers.stream().map(header -> header.name() + ": " + header.value()),
                body.isEmpty() ? Stream.empty() : ("\n" + body).lines());
        return Stream.concat(Stream.of(at + " " + method + " " + url + " -> " + status), details.map("  "::concat))
                .map(line -> line.replaceAll("[\\p{Cc}&&[^\\t]]", " ").stripTrailing())
                .collect(Collectors.joining("\n"));
    }
}
