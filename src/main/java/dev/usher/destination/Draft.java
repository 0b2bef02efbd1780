package dev.usher.destination;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The files that an author is working on, each told by what it holds: a template, a destination server, a destination,
 * a preset, a credential, an audience template, an activation's settings, a list of profiles, or the body of a render call.
 * A folder stands for its {@code .json} and {@code .peb} files; one that {@code apply} reads, for its destinations and activations.
 */
public final class Draft {
    private static final String[] SETTINGS = {"customerData", "credentials", "signingSecrets", "mappings", "limits"};

    private final Map<Piece, JsonNode> pieces = new EnumMap<>(Piece.class);
    private final @Nullable String contentType;

    private enum Piece {
        TEMPLATE,
        SERVER,
        DESTINATION,
        CREDENTIAL,
        AUDIENCE_TEMPLATE,
        ACTIVATION,
        PROFILES,
        RENDER_REQUEST
    }

    /** @param contentType replaces the server's, or else the guess from the template's text */
    public Draft(List<Path> files, @Nullable String contentType) {
        this.contentType = contentType;
        for (Path file : files.stream().flatMap(DraftFiles::in).toList()) {
            String text = DraftFiles.read(file);
            try {
                add(file, text);
            } catch (BadInput e) {
                throw new BadInput(file + ": " + e.getMessage());
            }
        }
    }

    private void add(Path file, String text) {
        if (!file.toString().toLowerCase(Locale.ROOT).endsWith(".json")) {
            put(Piece.TEMPLATE, TextNode.valueOf(text));
            return;
        }
        JsonNode json = Json.parse(text);
        if (json.isArray()) {
            put(Piece.PROFILES, json);
        } else if (json.has("template")) {
            put(Piece.RENDER_REQUEST, json);
        } else if (json.has("server")) {
            Fields preset = Fields.of(json);
            put(Piece.SERVER, Presets.serverOf(preset, name -> DraftFiles.read(file.resolveSibling(name))));
            put(Piece.DESTINATION, preset.object("destination").node());
            Optional.ofNullable(json.get("credential")).ifPresent(part -> put(Piece.CREDENTIAL, part));
            Optional.ofNullable(json.get("audienceTemplate")).ifPresent(part -> put(Piece.AUDIENCE_TEMPLATE, part));
        } else if (json.has("httpTemplate")) {
            put(Piece.SERVER, json);
        } else if (json.has("identityNamespaces")) {
            put(Piece.DESTINATION, json);
        } else if (json.has("identityMap") || json.has("segmentMembership")) {
            put(Piece.PROFILES, Json.array().add(json));
        } else if (json.has("profiles")) {
            put(Piece.PROFILES, json.get("profiles"));
        } else if (hasAny(json, "basicAuthentication", "bearerAuthentication", "oauth2ClientAuthentication")) {
            put(Piece.CREDENTIAL, json);
        } else if (json.has("metadataTemplate")) {
            put(Piece.AUDIENCE_TEMPLATE, json);
        } else if (hasAny(json, SETTINGS) || hasAny(json, "audiences")) {
            put(Piece.ACTIVATION, Fields.of(json).node().retain(SETTINGS));
        } else {
            throw new BadInput(
                    "This is not a destination, destination server, preset, credential, audience template, activation, list of profiles or render request.");
        }
    }

    private static boolean hasAny(JsonNode json, String... names) {
        return Stream.of(names).anyMatch(json::has);
    }

    private void put(Piece piece, JsonNode content) {
        if (pieces.put(piece, content) != null) {
            throw new BadInput("An earlier file has the "
                    + piece.name().toLowerCase(Locale.ROOT).replace('_', ' ') + " already. Give one of each.");
        }
    }

    /** The bodies for the given profiles, or for made-up ones if there is a destination. */
    public Preview render(Instant now) {
        ObjectNode request = request();
        if (pieces.containsKey(Piece.DESTINATION)) {
            return Preview.of(destination(request), Fields.of(request), now);
        } else if (!request.has("profiles")) {
            throw new BadInput("There are no profiles. Add a JSON file with a list of them, or a destination.");
        }
        return Preview.of(Fields.of(request), now);
    }

    /** @param mappedAttributes null to leave unmapped attributes unreported */
    public List<String> lint(@Nullable Set<String> mappedAttributes, Instant now) {
        ObjectNode request = request();
        if (!pieces.containsKey(Piece.DESTINATION)) {
            boolean hasProfiles = request.putIfAbsent("profiles", Json.array()) != null;
            List<String> findings =
                    new ArrayList<>(Preview.of(Fields.of(request), now).warnings());
            if (!hasProfiles) {
                Trial.withoutDestination(Preview.bodyOf(Fields.of(request))).ifPresent(findings::add);
            }
            return findings;
        }
        Destination destination = destination(request);
        return Stream.concat(
                        destination.lint().stream(),
                        Stream.ofNullable(mappedAttributes).flatMap(mapped -> destination.lint(mapped).stream()))
                .distinct()
                .toList();
    }

    /** The documents, ready to be saved. */
    public Blueprint blueprint() {
        if (!pieces.containsKey(Piece.DESTINATION) || !pieces.containsKey(Piece.SERVER)) {
            throw new BadInput(
                    "A destination and its server are both needed. Give a folder with those two .json files, or a preset's file.");
        }
        Map<Kind, ObjectNode> linked = new EnumMap<>(Kind.class);
        copyOf(Piece.CREDENTIAL).ifPresent(credential -> linked.put(Kind.CREDENTIAL, credential));
        copyOf(Piece.AUDIENCE_TEMPLATE).ifPresent(template -> linked.put(Kind.AUDIENCE_TEMPLATE, template));
        return new Blueprint(
                copyOf(Piece.DESTINATION).orElseThrow(),
                server(request()),
                linked,
                copyOf(Piece.ACTIVATION).orElseGet(Json::object));
    }

    /** Those of the first profile; missing if there is none. */
    public JsonNode attributes() {
        return request().at("/profiles/0/attributes");
    }

    private Optional<ObjectNode> copyOf(Piece piece) {
        return Optional.ofNullable(pieces.get(piece))
                .map(json -> Fields.of(json).node().deepCopy());
    }

    /** The body of a render call. A file of its own wins over the same thing inside another. */
    private ObjectNode request() {
        ObjectNode request =
                pieces.getOrDefault(Piece.RENDER_REQUEST, Json.object()).deepCopy();
        Optional.ofNullable(pieces.get(Piece.PROFILES)).ifPresent(profiles -> request.set("profiles", profiles));
        Optional.ofNullable(pieces.get(Piece.TEMPLATE)).ifPresent(template -> request.set("template", template));
        if (contentType != null) {
            request.put("contentType", contentType);
        }
        JsonNode server = pieces.get(Piece.SERVER);
        if (server != null) {
            RequestTemplate parsed = new RequestTemplate(Fields.of(server), new EnvSecrets(Map.of()));
            request.putIfAbsent("contentType", TextNode.valueOf(parsed.contentType()));
        }
        if (!request.has("template") && server != null && !pieces.containsKey(Piece.DESTINATION)) {
            request.put("template", Part.textOf(Fields.of(server).object("httpTemplate"), "requestBody"));
        } else if (!request.has("template") && server == null) {
            throw new BadInput("There is no template. Add a template file, a destination server or a preset.");
        }
        return request;
    }

    static ObjectNode standInServer() {
        return Json.readObject("""
                {"urlBasedDestination": {"url": "https://example.com/"}, "httpTemplate": {}}""");
    }

    private ObjectNode server(ObjectNode request) {
        ObjectNode server = copyOf(Piece.SERVER).orElseGet(Draft::standInServer);
        ObjectNode http = server.withObject("/httpTemplate");
        Optional.ofNullable(request.get("template")).ifPresent(template -> http.set("requestBody", template));
        Optional.ofNullable(request.get("contentType")).ifPresent(type -> http.set("contentType", type));
        return server;
    }

    /** The ids in the file belong to some server, so the documents that they name are stood in for. */
    private Destination destination(ObjectNode request) {
        Map<Kind, ObjectNode> linked = Map.of(
                Kind.SERVER,
                server(request),
                Kind.CREDENTIAL,
                Json.readObject("{\"bearerAuthentication\": {\"token\": \"stand-in\"}}"),
                Kind.AUDIENCE_TEMPLATE,
                Json.readObject("{\"metadataTemplate\": {}}"));
        Fields document =
                Fields.of(requireNonNull(pieces.get(Piece.DESTINATION)).deepCopy());
        if (document.objects("destinationDelivery").isEmpty()) {
            document.node().putArray("destinationDelivery").addObject();
        }
        document.objects("destinationDelivery").get(0).node().put("destinationServerId", "draft");
        return new Destination(
                "draft", document, (kind, id) -> Optional.ofNullable(linked.get(kind)), new EnvSecrets(Map.of()));
    }
}
