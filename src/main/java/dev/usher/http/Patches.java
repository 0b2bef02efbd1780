package dev.usher.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import io.fabric8.zjsonpatch.JsonPatch;

/** The body of a PATCH: a JSON Patch array, or an object whose fields replace the document's. */
public final class Patches {
    private static final int MAX_OPERATIONS = 100;

    private Patches() {}

    /** Leaves {@code document} as it is. */
    public static Fields apply(JsonNode patch, ObjectNode document) {
        if (!patch.isArray()) {
            return Fields.of(document.deepCopy().setAll(Fields.of(patch).node()));
        }
        if (patch.size() > MAX_OPERATIONS) {
            throw new BadInput("A JSON Patch may hold " + MAX_OPERATIONS + " operations.");
        }
        // Each copy could double the document.
        if (patch.valueStream()
                        .filter(operation -> operation.path("op").asText().equalsIgnoreCase("copy"))
                        .count()
                > 4) {
            throw new BadInput("A JSON Patch may hold 4 copy operations.");
        }
        try {
            return Fields.of(JsonPatch.apply(patch, document));
        } catch (RuntimeException e) {
            throw new BadInput("The JSON Patch cannot be applied: " + e.getMessage());
        }
    }
}
