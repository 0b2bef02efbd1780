package dev.usher.destination;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.usher.access.Secrets;
import dev.usher.db.Database;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.outbound.Redactor;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A destination and the documents that it names, as one document without ids: the layout of a preset. */
public record Bundles(Database database, Secrets secrets, Destinations destinations) {
    private static final String DESTINATION = "destination";
    private static final List<String> OF_THE_SERVER = List.of("imsOrg", "destConfigId", "sandboxId", "sandboxName");
    private static final Pattern TAG = Pattern.compile("\\{\\{[^{}]*+}}|\\{%[^{}]*+}");
    static final List<Link> LINKS = List.of(
            new Link("server", Kind.SERVER, "destinationServerId", List.of("/destinationDelivery/0")),
            new Link("credential", Kind.CREDENTIAL, "authenticationId", List.of("/destinationDelivery/0")),
            new Link(
                    "audienceTemplate",
                    Kind.AUDIENCE_TEMPLATE,
                    "audienceTemplateId",
                    List.of("/segmentMappingConfig", "/audienceMetadataConfig")));

    /** @param holders where in a destination {@code idField} may stand, the one that counts first */
    record Link(String part, Kind kind, String idField, List<String> holders) {
        Optional<String> take(ObjectNode destination) {
            List<String> ids = new ArrayList<>();
            for (String pointer : holders) {
                if (destination.at(pointer) instanceof ObjectNode holder && holder.has(idField)) {
                    ids.add(holder.remove(idField).asText());
                }
            }
            return ids.stream().findFirst();
        }

        void set(ObjectNode destination, String id) {
            destination
                    .withObject(holders.get(0), JsonNode.OverwriteMode.ALL, true)
                    .put(idField, id);
        }
    }

    /** With its secrets. */
    public ObjectNode read(String id) {
        ObjectNode destination = body(Kind.DESTINATION, id).orElseThrow().remove(OF_THE_SERVER);
        ObjectNode bundle = Json.object();
        for (Link link : LINKS) {
            link.take(destination)
                    .flatMap(linked -> body(link.kind, linked))
                    .ifPresent(body -> bundle.set(link.part, body));
        }
        return bundle.set(DESTINATION, destination);
    }

    private Optional<ObjectNode> body(Kind kind, String id) {
        return database.read(tx -> tx.first(
                "SELECT sealed_body FROM authored_documents WHERE id = ? AND kind = ?",
                row -> Json.readObject(secrets.open(row.text("sealed_body"))),
                id,
                kind));
    }

    /** Keeps a reference that follows a scheme, as in {@code Bearer ${env:…}}, and masks a secret inside a URL. */
    public static ObjectNode masked(ObjectNode bundle) {
        return (ObjectNode) refined(SecretSlots.masked(bundle), bundle);
    }

    private static JsonNode refined(JsonNode masked, JsonNode plain) {
        if (masked instanceof ObjectNode object) {
            plain.forEachEntry((name, value) -> object.set(name, refined(object.get(name), value)));
        } else if (masked instanceof ArrayNode array) {
            for (int i = 0; i < array.size(); i++) {
                array.set(i, refined(array.get(i), plain.get(i)));
            }
        } else if (EnvSecrets.isReference(plain.asText().replaceFirst("^[A-Za-z]{3,12} ", ""))) {
            return plain;
        } else if (masked.asText().startsWith("http")) {
            String literal = TAG.matcher(masked.asText()).replaceAll("").replace(":@", "@");
            return Redactor.maskUrl(literal).equals(literal)
                    ? masked
                    : TextNode.valueOf(Redactor.maskUrl(masked.asText()));
        }
        return masked;
    }

    /** @param id null for a new destination */
    public void put(@Nullable String id, Fields bundle) {
        bundle.only("parameters", "server", "credential", "audienceTemplate", DESTINATION)
                .object("server");
        ObjectNode destination = bundle.object(DESTINATION).node();
        ObjectNode before =
                id == null ? Json.object() : body(Kind.DESTINATION, id).orElseThrow();
        ObjectNode unlinked = before.deepCopy();
        for (Link link : LINKS) {
            link.take(destination);
            if (bundle.has(link.part)) {
                link.set(destination, putLinked(link, link.take(unlinked).orElse(""), bundle.object(link.part)));
            }
        }
        if (!destination.equals(before)) {
            save(Kind.DESTINATION, id, bundle.object(DESTINATION));
        }
    }

    /** A document that another destination uses too is left to that one. */
    private String putLinked(Link link, String oldId, Fields given) {
        Optional<ObjectNode> old = body(link.kind, oldId);
        if (old.equals(Optional.of(given.node()))) {
            return oldId;
        }
        boolean shared =
                destinations.all().stream().filter(user -> user.uses(oldId)).count() > 1;
        return save(link.kind, old.isEmpty() || shared ? null : oldId, given);
    }

    private String save(Kind kind, @Nullable String id, Fields given) {
        try {
            return (id == null ? destinations.create(kind, given.node()) : destinations.replace(kind, id, given.node()))
                    .get("instanceId")
                    .asText();
        } catch (BadInput e) {
            throw e.field().isEmpty() ? e : given.bad(e.field(), e.reason());
        }
    }
}
