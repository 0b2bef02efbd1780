package dev.usher.dataset;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.journal.Entry;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.profile.Consent;
import dev.usher.profile.Records;
import dev.usher.xdm.Event;
import dev.usher.xdm.IdentityMap;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Takes the opt-outs from a refused record, since they cannot wait for a retry. Its opt-ins can. */
final class OptOuts {
    private static final List<String> CHOICES = Stream.concat(
                    Stream.of("/collect", "/share", "/marketing/any"),
                    Consent.CHANNELS.stream().map("/marketing/"::concat))
            .toList();

    private OptOuts() {}

    /** A record of the opt-outs alone. Empty if there are none, or if they belong to no one. */
    static Optional<Entry> in(ObjectNode refused, String datasetId, Instant receivedAt) {
        JsonNode given = refused.path(Consent.FIELD);
        ObjectNode kept = among(given);
        given.path("idSpecific")
                .forEachEntry((code, ids) -> ids.forEachEntry((id, choices) -> {
                    ObjectNode own = among(choices);
                    if (!own.isEmpty()) {
                        kept.withObjectProperty("idSpecific")
                                .withObjectProperty(code)
                                .set(id, own);
                    }
                }));
        if (kept.isEmpty()) {
            return Optional.empty();
        }
        ObjectNode record = Json.object()
                .put("timestamp", timeOf(refused, receivedAt, receivedAt).toString());
        record.set(Consent.FIELD, kept);
        record.set(IdentityMap.FIELD, refused.get(IdentityMap.FIELD));
        try {
            return Optional.of(Entry.of(Records.parse(Fields.of(record), datasetId, receivedAt), receivedAt));
        } catch (BadInput e) {
            return Optional.empty();
        }
    }

    private static ObjectNode among(JsonNode choices) {
        ObjectNode kept = Json.object();
        for (String choice : CHOICES) {
            JsonNode value = choices.at(choice + "/val");
            if (value.asText().matches("(?i)d?n")) {
                kept.withObject(choice).set("val", value);
            }
        }
        return kept;
    }

    /** The time may be the very thing that was refused. */
    static Instant timeOf(ObjectNode record, Instant now, Instant otherwise) {
        if (!record.has("timestamp")) {
            return otherwise;
        }
        try {
            return Event.plausible(Fields.of(record).instant("timestamp"), "timestamp", now);
        } catch (BadInput e) {
            return otherwise;
        }
    }
}
