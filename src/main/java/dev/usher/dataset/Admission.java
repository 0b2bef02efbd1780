package dev.usher.dataset;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.http.Problem;
import dev.usher.identity.Namespaces;
import dev.usher.journal.Entry;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.profile.Consent;
import dev.usher.profile.Records;
import dev.usher.schema.Schema;
import dev.usher.schema.Validation;
import dev.usher.xdm.Event;
import dev.usher.xdm.Identity;
import dev.usher.xdm.IdentityMap;
import dev.usher.xdm.ProfileRecord;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Decides whether a record may enter a dataset, and completes it with its identities, id and time. */
public record Admission(Datasets datasets, Namespaces namespaces) {
    static final int MAX_RECORD_CHARS = 64 * 1024;
    private static final Pattern ROUNDED = Pattern.compile("\\d([.,]\\d+)?E\\+\\d\\d|\\d[.,]\\d+E\\d\\d?");

    /**
     * @param key a look-up's primary identity, or an event's id; otherwise one that is new
     * @param onward what goes on to the profile
     */
    public record Admitted(String datasetId, String key, ObjectNode row, Optional<Entry> onward) {}

    /** Leaves {@code given} as it is, and fails with {@link BadInput}. */
    public Admitted admit(Dataset dataset, ObjectNode given, Instant now) {
        Schema schema = datasets.schemaOf(dataset);
        ObjectNode record = given.deepCopy();
        if (Json.write(record).length() > MAX_RECORD_CHARS) {
            throw new BadInput("The record is larger than the limit of " + MAX_RECORD_CHARS / 1024 + " KB.");
        }
        JsonNode appended = record.remove(ProfileRecord.APPENDED);
        if (schema.content() == Schema.Content.PROGRAMS) {
            throw new BadInput("This dataset holds schedules, which are loaded by the batch routes.");
        } else if (schema.content() == Schema.Content.LOOKUPS) {
            Validation.check(schema, record);
            return new Admitted(dataset.id(), lookupKey(schema, record), record, Optional.empty());
        }
        identify(schema, record);
        if (schema.content() == Schema.Content.EVENTS) {
            Consent.check(Fields.of(record));
            Event event = Event.parse(Fields.of(record), now);
            Validation.check(schema, record);
            return new Admitted(
                    dataset.id(),
                    event.id(),
                    record,
                    Optional.of(Entry.of(event, now)).filter(any -> dataset.feedsProfiles()));
        }
        Validation.check(schema, record);
        ProfileRecord parsed = Records.parse(Fields.of(record), dataset.id(), now);
        if (appended != null) {
            parsed.xdm().set(ProfileRecord.APPENDED, appended);
        }
        // Keys that rise with time keep the index's writes together.
        String key = Long.toString(now.toEpochMilli(), 36)
                + Long.toString(ThreadLocalRandom.current().nextLong(), 36);
        return new Admitted(
                dataset.id(), key, record, Optional.of(Entry.of(parsed, now)).filter(any -> dataset.feedsProfiles()));
    }

    /** The opt-outs of a record that was refused, as a record that goes straight on to the profile. */
    public Optional<Entry> optOutsIn(Dataset dataset, ObjectNode refused, Instant now) {
        Schema schema = datasets.schemaOf(dataset);
        boolean ofEvents = schema.content() == Schema.Content.EVENTS;
        if (!refused.has(Consent.FIELD)
                || !dataset.feedsProfiles()
                || !(ofEvents || schema.content() == Schema.Content.PROFILES)) {
            return Optional.empty();
        }
        ObjectNode record = refused.deepCopy();
        try {
            identify(schema, record);
        } catch (BadInput | Problem e) {
            return Optional.empty();
        }
        return OptOuts.in(record, ofEvents ? ProfileRecord.DEFAULT_DATASET : dataset.id(), now);
    }

    private static String lookupKey(Schema schema, ObjectNode record) {
        List<String> path = schema.primary()
                .orElseThrow(() -> new BadInput("The schema \"" + schema.title()
                        + "\" needs a primary identity descriptor, which says what each row is looked up by."))
                .path();
        String key = at(record, path).asText();
        if (key.isBlank() || key.getBytes(UTF_8).length > IdentityMap.MAX_ID_BYTES) {
            throw new BadInput(
                    String.join(".", path),
                    "is the primary identity, and must be from 1 to " + IdentityMap.MAX_ID_BYTES + " bytes long");
        }
        return key;
    }

    /** Whom a record may be about, whether or not it can be admitted. */
    public List<Identity> identitiesIn(Schema schema, ObjectNode record) {
        return Stream.concat(
                        IdentityMap.read(record).stream().map(IdentityMap.Item::identity),
                        schema.identities().stream()
                                .flatMap(field -> ids(field, record).stream().map(id -> new Identity(code(field), id))))
                .map(namespaces.canon()::of)
                .toList();
    }

    private String code(Schema.IdentityField field) {
        return field.byId() ? namespaces.byId(field.namespace()).code() : field.namespace();
    }

    private static List<String> ids(Schema.IdentityField field, ObjectNode record) {
        JsonNode value = at(record, field.path());
        return (value.isArray() ? value.valueStream() : Stream.of(value))
                .map(JsonNode::textValue)
                .filter(id -> id != null && !id.isBlank())
                .toList();
    }

    private void identify(Schema schema, ObjectNode record) {
        Fields map = Fields.of(record).objectOrEmpty(IdentityMap.FIELD);
        for (Schema.IdentityField field : schema.identities()) {
            String code = code(field);
            for (String id : ids(field, record)) {
                if (map.objects(code).stream()
                        .noneMatch(item -> namespaces
                                .identity(code, item.node().path("id").asText())
                                .equals(namespaces.identity(code, id)))) {
                    map.node().withArrayProperty(code).addObject().put("id", id).put("primary", field.primary());
                }
            }
        }
        if (map.node().isEmpty()) {
            throw new BadInput(
                    IdentityMap.FIELD,
                    "is empty, so the record would belong to no one. Give it an email or another id");
        }
        record.set(IdentityMap.FIELD, map.node());
        for (IdentityMap.Item item : IdentityMap.read(record)) {
            if (ROUNDED.matcher(item.id()).matches()) {
                throw map.bad(
                        item.code(),
                        "is " + item.id()
                                + ": a spreadsheet has rounded the id. Format the column as text, and export it again");
            }
        }
        namespaces.canon().respell(record);
    }

    static JsonNode at(JsonNode record, List<String> path) {
        JsonNode node = record;
        for (String name : path) {
            node = node.path(name);
        }
        return node;
    }
}
