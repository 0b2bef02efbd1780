package dev.usher.dataset;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Json;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A named collection of records.
 *
 * @param schemaId null for profile attributes of any shape
 */
public record Dataset(
        String id,
        String name,
        String description,
        @Nullable String schemaId,
        Map<String, List<String>> tags,
        Instant created,
        Instant updated) {

    /** What a query calls it. */
    public String table() {
        String plain = name.toLowerCase(Locale.ROOT)
                .replaceAll("[^\\p{L}\\p{N}]+", "_")
                .replaceAll("^_|_$", "");
        return plain.matches("|\\d.*|sqlite.*|pragma.*") ? "dataset_" + plain : plain;
    }

    /** Records reach profiles unless the tag turns that off. */
    public boolean feedsProfiles() {
        return !hasProfileTag("enabled:false");
    }

    boolean hasProfileTag(String tag) {
        return tags.getOrDefault("unifiedProfile", List.of()).stream()
                .anyMatch(given -> given.replace(" ", "").equals(tag));
    }

    /** In the Catalog's shape. */
    ObjectNode view() {
        ObjectNode view = Json.object()
                .put("name", name)
                .put("description", description)
                .put("created", created.toEpochMilli())
                .put("updated", updated.toEpochMilli());
        if (schemaId != null) {
            view.putObject("schemaRef")
                    .put("id", schemaId)
                    .put("contentType", "application/vnd.adobe.xed+json;version=1");
        }
        view.set("tags", Json.tree(tags));
        view.withObjectProperty("tags").putArray("adobe/pqs/table").add(table());
        return view;
    }
}
