package dev.usher.config;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Database;
import dev.usher.identity.NamespaceRoutes;
import dev.usher.identity.Namespaces;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The namespaces that someone has defined or changed. */
record NamespaceSection(Database database, Namespaces namespaces) implements Section {
    @Override
    public Map<String, String> names() {
        return database.read(Namespaces::defined).stream().collect(Collectors.toMap(code -> code, code -> code));
    }

    @Override
    public ObjectNode read(String id) {
        return ((ObjectNode) Json.tree(namespaces.find(id).orElseThrow())).without(List.of("id", "origin"));
    }

    @Override
    public void put(@Nullable String id, Fields file) {
        file.only("code", "name", "description", "idType", "unique", "priority");
        new NamespaceRoutes(database, namespaces).replace(Kind.NAMESPACE.nameIn(file), file);
    }
}
