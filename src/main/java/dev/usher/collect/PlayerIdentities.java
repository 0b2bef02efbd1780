package dev.usher.collect;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.identity.Junk;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.xdm.IdentityMap;
import java.util.Optional;

/** Builds an identity map from a protocol that has its ids in fields of its own. */
public final class PlayerIdentities {
    private final ObjectNode xdm = Json.object();
    private int count;

    /** Adds the id in the holder's field, unless it is absent or a placeholder. Returns whether it did. */
    public boolean add(String code, Fields holder, String field, String authenticatedState) {
        Optional<String> id = idIn(holder, field);
        if (id.isPresent() && id.get().getBytes(UTF_8).length > IdentityMap.MAX_ID_BYTES) {
            throw holder.bad(field, "is longer than " + IdentityMap.MAX_ID_BYTES + " bytes");
        }
        if (id.isPresent() && count == IdentityMap.MAX_IDENTITIES) {
            throw holder.bad(field, "is one identity more than the limit of " + IdentityMap.MAX_IDENTITIES);
        }
        id.ifPresent(usable -> add(code, usable, authenticatedState));
        return id.isPresent();
    }

    public void add(String code, String id, String authenticatedState) {
        xdm.withObjectProperty(IdentityMap.FIELD)
                .withArrayProperty(code)
                .addObject()
                .put("id", id)
                .put("authenticatedState", authenticatedState)
                .put("primary", count++ == 0);
    }

    public static Optional<String> idIn(Fields holder, String field) {
        Optional<String> id = holder.has(field) && holder.value(field).isIntegralNumber()
                ? Optional.of(holder.value(field).asText())
                : holder.optionalText(field);
        return id.filter(given -> Junk.reason(given).isEmpty());
    }

    /** An object with an {@code identityMap}, or an empty one if there is no usable id. */
    public ObjectNode xdm() {
        return xdm;
    }
}
