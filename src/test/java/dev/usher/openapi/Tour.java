package dev.usher.openapi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.usher.json.Json;
import dev.usher.testing.Client;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Calls operations by their ids, and holds each request and reply to the description. A body is the file's example, unless given. */
final class Tour {
    private final Description description;
    private final Client client;
    private final Map<String, Description.Operation> operations;
    private final Set<String> succeeded = new HashSet<>();
    private final Map<String, String> placeholders = new HashMap<>();

    Tour(Description description, Client client) {
        this.description = description;
        this.client = client;
        operations = description.operations().stream().collect(Collectors.toMap(Description.Operation::id, one -> one));
    }

    /** From now on, examples have this value in place of the other. */
    String fill(String placeholder, String value) {
        placeholders.put(placeholder, value);
        return value;
    }

    /** @param arguments for the path's parameters in order, and then any {@code name=value} for the query */
    Client.Response call(String id, String... arguments) {
        JsonNode example = operation(id)
                .node()
                .at("/requestBody/content")
                .valueStream()
                .findFirst()
                .orElse(MissingNode.getInstance())
                .path("example");
        String body = example.isContainerNode() ? example.toString() : example.asText();
        for (Map.Entry<String, String> placeholder : placeholders.entrySet()) {
            body = body.replace(placeholder.getKey(), placeholder.getValue());
        }
        return send(id, body, arguments);
    }

    /** Operations that take the same arguments. */
    void each(String ids, String... arguments) {
        Stream.of(ids.split(" ")).forEach(id -> call(id, arguments));
    }

    Client.Response send(String id, Object body, String... arguments) {
        JsonNode schema = operation(id).node().at("/requestBody/content/application~1json/schema");
        if (!schema.isMissingNode()) {
            assertThat(description.faults(schema, Json.read(body.toString())))
                    .as("the request of %s", id)
                    .isEmpty();
        }
        Client.Response reply = exchange(id, body, arguments);
        assertThat(operation(id).node().get("responses").has(String.valueOf(reply.status())))
                .as("%s lists its status %d: %s", id, reply.status(), reply.text())
                .isTrue();
        succeeded.add(id);
        return reply;
    }

    /** Also for a call that is refused. */
    Client.Response exchange(String id, Object body, String... arguments) {
        Description.Operation operation = operation(id);
        Client.Response reply = client.send(operation.method(), url(operation, arguments), body.toString());
        JsonNode responses = operation.node().get("responses");
        String status = String.valueOf(reply.status());
        JsonNode content = description
                .resolved(responses.get(responses.has(status) ? status : "default"))
                .path("content");
        assertThat(reply.text().isEmpty())
                .as("%s has no body: %s", id, reply.text())
                .isEqualTo(content.isEmpty());
        if (!content.isEmpty()) {
            String type = reply.header("Content-Type").split(";")[0];
            assertThat(content.has(type))
                    .as("%s lists %s for %s", id, type, reply.text())
                    .isTrue();
            JsonNode value = type.endsWith("json") ? reply.json() : TextNode.valueOf(reply.text());
            assertThat(description.faults(content.get(type).get("schema"), value))
                    .as("%s gave %s", id, value)
                    .isEmpty();
        }
        return reply;
    }

    private String url(Description.Operation operation, String... arguments) {
        List<String> declared = operation
                .node()
                .path("parameters")
                .valueStream()
                .map(parameter -> description.resolved(parameter).get("name").asText())
                .toList();
        String url = operation.path();
        for (String argument : arguments) {
            if (url.contains("{")) {
                url = url.replaceFirst("\\{\\w+}", URLEncoder.encode(argument, UTF_8));
            } else {
                assertThat(argument.split("=")[0])
                        .as("a parameter of %s", operation.id())
                        .isIn(declared);
                url += (url.contains("?") ? "&" : "?") + argument;
            }
        }
        return url;
    }

    private Description.Operation operation(String id) {
        return requireNonNull(operations.get(id), id);
    }

    List<String> unvisited() {
        return operations.keySet().stream()
                .filter(id -> !succeeded.contains(id))
                .toList();
    }
}
