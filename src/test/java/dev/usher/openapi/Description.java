package dev.usher.openapi;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SchemaRegistryConfig;
import com.networknt.schema.SpecificationVersion;
import dev.usher.json.Json;
import dev.usher.testing.TestUsher;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The OpenAPI file, as a server gives it out. */
final class Description {
    private static final List<String> METHODS = List.of("get", "post", "put", "patch", "delete", "options", "head");
    private static final SchemaRegistry SCHEMAS = SchemaRegistry.withDefaultDialect(
            SpecificationVersion.DRAFT_2020_12,
            registry -> registry.schemaRegistryConfig(
                    SchemaRegistryConfig.builder().formatAssertionsEnabled(true).build()));

    final String text;
    final JsonNode tree;

    record Operation(String method, String path, JsonNode pathItem, JsonNode node) {
        String id() {
            return node.get("operationId").asText();
        }

        /** Each route that it stands for, as {@code METHOD path ROLE}. */
        Stream<String> routes() {
            String role = node.get("security").at("/0/token/0").asText("anyone").toUpperCase(Locale.ROOT);
            return Stream.concat(
                            Stream.of(path),
                            pathItem.path("x-also-at").valueStream().map(JsonNode::asText))
                    .flatMap(at -> pathItem.has("x-preflight")
                            ? Stream.of(method + " " + at + " " + role, "OPTIONS " + at + " ANYONE")
                            : Stream.of(method + " " + at + " " + role));
        }
    }

    Description(TestUsher usher) {
        text = usher.anyone().get("/openapi.yaml").expect(200).text();
        try {
            tree = new YAMLMapper().readTree(text);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    List<Operation> operations() {
        return tree.get("paths")
                .propertyStream()
                .flatMap(path -> METHODS.stream()
                        .filter(path.getValue()::has)
                        .map(method -> new Operation(
                                method.toUpperCase(Locale.ROOT),
                                path.getKey(),
                                path.getValue(),
                                path.getValue().get(method))))
                .toList();
    }

    JsonNode resolved(JsonNode node) {
        return node.has("$ref") ? tree.at(node.get("$ref").asText().substring(1)) : node;
    }

    /** How the value departs from one of the file's schemas. */
    List<String> faults(JsonNode schema, JsonNode value) {
        ObjectNode whole = schema.<ObjectNode>deepCopy().set("$defs", tree.at("/components/schemas"));
        return SCHEMAS
                .getSchema(Json.read(whole.toString().replace("#/components/schemas/", "#/$defs/")))
                .validate(value)
                .stream()
                .map(String::valueOf)
                .toList();
    }
}
