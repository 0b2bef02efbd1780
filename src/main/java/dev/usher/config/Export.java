package dev.usher.config;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.io.UncheckedIOException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * A server's whole set-up as files.
 *
 * @param variables what another server needs in its environment, for the secrets that this one stores
 */
public record Export(Map<String, String> files, List<String> variables) {
    private static final int MAX_SLUG = 60;
    private static final DefaultIndenter INDENT = new DefaultIndenter("  ", "\n");
    private static final ObjectWriter WRITER = new ObjectMapper()
            .writer(new DefaultPrettyPrinter(Separators.createDefaultInstance()
                            .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
                            .withObjectEmptySeparator("")
                            .withArrayEmptySeparator(""))
                    .withObjectIndenter(INDENT)
                    .withArrayIndenter(INDENT));

    static Export of(SetUp setUp) {
        Export export = new Export(new TreeMap<>(), new ArrayList<>());
        for (Kind kind : Kind.values()) {
            for (String name : new TreeSet<>(setUp.names(kind).values())) {
                export.add(StandIns.of(setUp, kind, setUp.find(kind, name).orElseThrow()));
            }
        }
        return export;
    }

    private void add(StandIns thing) {
        ObjectNode file = thing.exported();
        thing.secrets().stream()
                .filter(StandIns::isWhole)
                .map(thing::variableFor)
                .forEach(variables::add);
        if (thing.kind() == Kind.DESTINATION) {
            moveTemplateOut(file, thing.name());
        }
        try {
            files.put(freePath(thing.kind().folder(), thing.name(), ".json"), WRITER.writeValueAsString(file) + "\n");
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** One that would not be read back the same, since reading changes line ends, stays where it is. */
    private void moveTemplateOut(ObjectNode file, String name) {
        if (file.at(ConfigFile.BODY_POINTER) instanceof ObjectNode body
                && body.get("value") instanceof TextNode template
                && !template.asText().matches("(?s)|\uFEFF.*|.*[\r\0].*")) {
            String path = freePath(Folder.TEMPLATES, name, ".peb");
            files.put(path, template.asText());
            body.put("file", "../" + path).remove("value");
        }
    }

    private String freePath(String folder, String name, String extension) {
        // Windows has no files of these names.
        String stem = folder + "/" + slug(name).replaceFirst("^(con|prn|aux|nul|com\\d|lpt\\d)$", "$1-1");
        String path = stem + extension;
        for (int number = 2; files.containsKey(path); number++) {
            path = stem + "-" + number + extension;
        }
        return path;
    }

    static String slug(String name) {
        String plain = Normalizer.normalize(name, Normalizer.Form.NFKD)
                .replaceAll("\\p{M}", "")
                .toLowerCase(Locale.ROOT)
                .replaceAll("[^a-z0-9]+", "-");
        String slug = plain.substring(0, Math.min(plain.length(), MAX_SLUG)).replaceAll("^-|-$", "");
        return slug.isEmpty() ? "unnamed" : slug;
    }
}
