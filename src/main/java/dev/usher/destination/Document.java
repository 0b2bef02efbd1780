package dev.usher.destination;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import java.time.Instant;

/** An authored document as it was given, secrets and unknown keys included. It must not be shown: see {@link #shown}. */
record Document(String id, Kind kind, Instant createdAt, Instant modifiedAt, ObjectNode body) {

    Fields fields() {
        return Fields.of(body);
    }

    ObjectNode shown(String sandbox) {
        ObjectNode shown = Json.object()
                .put("instanceId", id)
                .put("createdDate", createdAt.toString())
                .put("lastModifiedDate", modifiedAt.toString());
        if (kind == Kind.DESTINATION) {
            shown.put("imsOrg", "usher").put("destConfigId", id).put("sandboxId", sandbox);
            shown.put("sandboxName", sandbox);
        }
        SecretSlots.masked(body).properties().forEach(field -> shown.putIfAbsent(field.getKey(), field.getValue()));
        return shown;
    }

    @Override
    public String toString() {
        return kind.label() + " " + id;
    }
}
