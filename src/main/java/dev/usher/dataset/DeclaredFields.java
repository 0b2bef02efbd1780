package dev.usher.dataset;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeType;
import dev.usher.profile.KnownFields;
import dev.usher.profile.Lookups;
import dev.usher.schema.Catalogue;
import dev.usher.schema.Registry;
import dev.usher.schema.Schema;
import dev.usher.schema.XdmType;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** The fields that schemas promise, before any data has carried them, with the values that they suggest. */
public record DeclaredFields(Registry registry) {

    public List<KnownFields.Field> fields(KnownFields.Scope scope) {
        return all(scope)
                .map(field -> new KnownFields.Field(field.getKey(), kind(field.getValue())))
                .toList();
    }

    public List<String> suggestedValues(KnownFields.Scope scope, String path) {
        return all(scope)
                .filter(field -> field.getKey().equals(path))
                .flatMap(field -> Stream.concat(
                        field.getValue().path("meta:enum").propertyStream().map(Map.Entry::getKey),
                        field.getValue().path("enum").valueStream().map(JsonNode::asText)))
                .distinct()
                .toList();
    }

    private Stream<Map.Entry<String, JsonNode>> all(KnownFields.Scope scope) {
        Catalogue catalogue = registry.catalogue();
        Schema.Content content = scope == KnownFields.Scope.EVENT ? Schema.Content.EVENTS : Schema.Content.PROFILES;
        return Stream.concat(
                catalogue.schemas().stream()
                        .filter(schema -> schema.content() == content)
                        .flatMap(schema -> schema.fields().entrySet().stream()),
                Relationships.of(catalogue, content).stream()
                        .flatMap(relationship -> catalogue.schema(relationship.targetId()).stream()
                                .flatMap(target -> target.fields().entrySet().stream())
                                .map(field -> Map.entry(
                                        String.join(".", relationship.path())
                                                + Lookups.SUFFIX
                                                + ("." + field.getKey()).replace("." + Registry.TENANT_FIELD, ""),
                                        field.getValue()))));
    }

    private static JsonNodeType kind(JsonNode field) {
        return JsonNodeType.valueOf(
                XdmType.of(field).jsonType().replace("integer", "number").toUpperCase(Locale.ROOT));
    }
}
