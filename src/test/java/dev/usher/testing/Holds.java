package dev.usher.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;

/** Compares part of a JSON document. */
public final class Holds {
    private Holds() {}

    /** @param expected JSON written with single quotes; an object may have more fields than it names */
    public static void assertHolds(JsonNode actual, String expected) {
        assertHolds(actual, Site.json(expected), "$");
    }

    private static void assertHolds(JsonNode actual, JsonNode expected, String path) {
        if (expected.isObject()) {
            expected.properties()
                    .forEach(field ->
                            assertHolds(actual.path(field.getKey()), field.getValue(), path + "." + field.getKey()));
        } else {
            assertThat(actual.toString()).as(path).isEqualTo(expected.toString());
        }
    }
}
