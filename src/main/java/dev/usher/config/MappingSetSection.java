package dev.usher.config;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.usher.dataset.MappingSets;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Data Prep's mapping sets. One that was saved without a name goes by its id. */
record MappingSetSection(MappingSets sets, SetUp setUp) implements Section {
    @Override
    public Map<String, String> names() {
        return sets.all().stream().collect(Collectors.toMap(set -> set.get("id").asText(), MappingSetSection::nameOf));
    }

    private static String nameOf(ObjectNode set) {
        return set.path(set.path("name").asText("").isBlank() ? "id" : "name").asText();
    }

    @Override
    public ObjectNode read(String id) {
        ObjectNode set = sets.get(id).deepCopy();
        ObjectNode file = Json.object().put("name", nameOf(set));
        if (set.at("/outputSchema/schemaRef/id") instanceof TextNode schemaId) {
            file.put("schema", setUp.nameOf(Kind.SCHEMA, schemaId.asText()));
        }
        Fields.of(set).objects("mappings").forEach(mapping -> mapping.node().remove("id"));
        return file.setAll(
                set.remove(List.of("id", "name", "schema", "version", "createdDate", "modifiedDate", "outputSchema")));
    }

    @Override
    public void put(@Nullable String id, Fields file) {
        file.optionalText("schema")
                .ifPresent(name -> file.node()
                        .putObject("outputSchema")
                        .putObject("schemaRef")
                        .put("id", setUp.idOf(Kind.SCHEMA, name, "schema")));
        file.node().remove("schema");
        sets.put(id, file);
    }
}
