package dev.usher.config;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.dataset.Dataset;
import dev.usher.dataset.Datasets;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Datasets, without their rows. */
record DatasetSection(Datasets datasets, SetUp setUp) implements Section {
    @Override
    public Map<String, String> names() {
        return datasets.all().stream().collect(Collectors.toMap(Dataset::id, Dataset::name));
    }

    @Override
    public ObjectNode read(String id) {
        Dataset dataset = datasets.get(id);
        ObjectNode file = Json.object().put("name", dataset.name()).put("description", dataset.description());
        if (dataset.schemaId() != null) {
            file.put("schema", setUp.nameOf(Kind.SCHEMA, dataset.schemaId()));
        }
        return file.set("tags", Json.tree(new TreeMap<>(dataset.tags())));
    }

    @Override
    public void put(@Nullable String id, Fields file) {
        file.only("name", "description", "schema", "tags");
        file.optionalText("schema")
                .ifPresent(
                        name -> file.node().putObject("schemaRef").put("id", setUp.idOf(Kind.SCHEMA, name, "schema")));
        Section.renaming(Map.of("schemaRef", "schema"), () -> {
            if (id == null) {
                datasets.create(file);
            } else {
                datasets.update(id, old -> file);
            }
        });
    }
}
