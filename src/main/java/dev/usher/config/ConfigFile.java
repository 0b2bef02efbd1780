package dev.usher.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One thing's file, parsed, with its template put in. It knows the line of each field. */
final class ConfigFile {
    static final String BODY_POINTER = "/server/httpTemplate/requestBody";

    private static final String BODY_FIELD = "server.httpTemplate.requestBody";
    private static final JsonFactory TOKENS = new JsonFactory();
    private static final Pattern LINE = Pattern.compile(" at line (\\d+),");

    final Kind kind;
    final String path;
    final String name;
    final ObjectNode document;

    private final Map<String, Integer> lines = new HashMap<>();
    private @Nullable String templatePath;

    /** @throws BadInput that starts with the file and line */
    ConfigFile(Kind kind, String path, Folder folder) {
        this.kind = kind;
        this.path = path;
        String text = requireNonNull(folder.files().get(path));
        try {
            document = Fields.of(Json.parse(text)).node();
            noteLines(text);
            name = kind.nameIn(Fields.of(document));
            if (kind == Kind.DESTINATION && document.at(BODY_POINTER) instanceof ObjectNode body && body.has("file")) {
                includeTemplate(new Fields(body, BODY_FIELD), folder);
            }
        } catch (BadInput e) {
            throw new BadInput(e instanceof Json.Malformed ? at(path, lineIn(e), e.getMessage()) : locate(e));
        }
        if (kind == Kind.DESTINATION) {
            // What a preset asks for; a copy of one has the answers written in.
            document.remove("parameters");
        }
    }

    private void noteLines(String text) {
        try (JsonParser parser = TOKENS.createParser(text.getBytes(UTF_8))) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                JsonStreamContext place =
                        token.isStructStart() ? parser.getParsingContext().getParent() : parser.getParsingContext();
                if (token == JsonToken.FIELD_NAME || (place.inArray() && !token.isStructEnd())) {
                    lines.put(pathOf(place), parser.currentTokenLocation().getLineNr());
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        refuseRepeats(text);
    }

    /** After a merge in version control, the later one would win in silence. */
    private static void refuseRepeats(String text) {
        try (JsonParser parser = TOKENS.createParser(text.getBytes(UTF_8))) {
            parser.enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION);
            try {
                parser.nextToken();
                parser.skipChildren();
            } catch (JsonProcessingException e) {
                throw new BadInput(pathOf(parser.getParsingContext()), "is given twice; keep one");
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** As {@link Fields} writes it. */
    private static String pathOf(JsonStreamContext place) {
        if (place.inRoot()) {
            return "";
        }
        String outer = pathOf(place.getParent());
        return place.inArray()
                ? outer + "[" + place.getCurrentIndex() + "]"
                : (outer.isEmpty() ? "" : outer + ".") + place.getCurrentName();
    }

    private void includeTemplate(Fields body, Folder folder) {
        templatePath = folder.resolve(path, body.text("file"))
                .orElseThrow(() -> body.bad(
                        "file",
                        "is " + body.node().get("file")
                                + ", but the folder has no such template. The path starts from this"
                                + " file, as in ../templates/body.peb"));
        body.node().put("value", folder.files().get(templatePath)).remove("file");
    }

    String describe() {
        return kind.describe(name);
    }

    /** The complaint, led by the file and line that it is about. */
    String locate(RuntimeException error) {
        String field = error instanceof BadInput bad ? bad.field() : "";
        if (templatePath != null && field.equals(BODY_FIELD + ".value") && error instanceof BadInput bad) {
            return at(templatePath, lineIn(bad), "The template " + bad.reason());
        }
        return at(path, lineOf(field), error.getMessage());
    }

    /** A field that is absent is placed at the nearest one around it; one named without its whole path, by its ending. */
    private int lineOf(String field) {
        if (field.isEmpty()) {
            return lines.getOrDefault(kind.namePath(), 1);
        }
        for (String part = field; !part.isEmpty(); part = part.replaceFirst("(?s)(^|[.\\[])[^.\\[]*$", "")) {
            if (lines.containsKey(part)) {
                return lines.get(part);
            }
        }
        return lines.entrySet().stream()
                .filter(line -> line.getKey().endsWith("." + field))
                .mapToInt(Map.Entry::getValue)
                .min()
                .orElse(1);
    }

    private static int lineIn(BadInput error) {
        Matcher line = LINE.matcher(error.reason());
        return line.find() ? Integer.parseInt(line.group(1)) : 1;
    }

    private static String at(String path, int line, @Nullable String message) {
        return path + ":" + line + ": " + message;
    }
}
