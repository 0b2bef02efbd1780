package dev.usher.schema;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.http.Problem;
import java.util.Locale;
import java.util.stream.Stream;

/** What a resource is. Its name in lower case is its {@code meta:resourceType}. */
public enum Kind {
    SCHEMAS,
    CLASSES,
    /** Field groups. */
    MIXINS,
    DATATYPES,
    BEHAVIORS,
    UNIONS;

    static Kind inPath(String word) {
        return Stream.of(values())
                .filter(kind -> kind.word().equals(word.replace("fieldgroups", "mixins")))
                .findFirst()
                .orElseThrow(
                        () -> new Problem(
                                404,
                                "The registry holds schemas, classes, fieldgroups, datatypes, unions, behaviors and descriptors."));
    }

    String word() {
        return name().toLowerCase(Locale.ROOT);
    }

    boolean is(JsonNode resource) {
        return resource.path("meta:resourceType").asText().equals(word());
    }
}
