package dev.usher.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Conformance cases, from the folder in the system property {@code usher.cases}. Without it the test is skipped. */
public final class Cases {
    private Cases() {}

    public static Path path(String name) {
        String folder = System.getProperty("usher.cases", "");
        assumeTrue(!folder.isEmpty(), "set -Dusher.cases=FOLDER to run the conformance cases");
        return Path.of(folder, name);
    }

    public static String text(String name) {
        try {
            return Files.readString(path(name));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static JsonNode json(String name) {
        return Json.read(text(name));
    }
}
