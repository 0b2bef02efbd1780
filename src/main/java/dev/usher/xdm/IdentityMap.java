package dev.usher.xdm;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/** XDM's {@code identityMap}: namespace code to a list of {@code {id, primary, authenticatedState}}. */
public final class IdentityMap {
    public static final String FIELD = "identityMap";
    public static final int MAX_IDENTITIES = 20;
    public static final int MAX_ID_BYTES = 1024;
    private static final Pattern CODE = Pattern.compile("[A-Za-z0-9_][A-Za-z0-9_.-]{0,63}");

    private IdentityMap() {}

    /** One identity as a sender wrote it, with the namespace code in the sender's letter case. */
    public record Item(String code, String id, boolean primary) {
        public Identity identity() {
            return new Identity(code, id);
        }
    }

    public static String checkCode(String code, String field) {
        if (!CODE.matcher(code).matches()) {
            throw new BadInput(field, "is not a namespace code: use up to 64 letters, digits, '_', '.' or '-'");
        }
        return code;
    }

    /** Checks the shape of the holder's map. Junk values pass: they are kept from linking later, and traced. */
    public static void check(Fields holder) {
        Fields map = holder.object(FIELD);
        int count = 0;
        for (String code : map.names()) {
            checkCode(code, map.pathOf(code));
            for (Fields item : map.objects(code)) {
                if (item.optionalText("id").orElse("").getBytes(UTF_8).length > MAX_ID_BYTES) {
                    throw item.bad("id", "is longer than " + MAX_ID_BYTES + " bytes");
                }
                if (!item.node().has("id")) {
                    throw item.bad("id", "is required");
                }
                count++;
            }
        }
        if (count == 0 || count > MAX_IDENTITIES) {
            throw holder.bad(FIELD, "holds " + count + " identities; it needs from 1 to " + MAX_IDENTITIES);
        }
    }

    /** The identities of a checked event or record. */
    public static List<Item> read(JsonNode holder) {
        List<Item> items = new ArrayList<>();
        for (Map.Entry<String, JsonNode> namespace : holder.path(FIELD).properties()) {
            for (JsonNode item : namespace.getValue()) {
                items.add(new Item(
                        namespace.getKey(),
                        item.path("id").asText(),
                        item.path("primary").asBoolean()));
            }
        }
        return items;
    }

    /** Writes identities as a map, keeping their order, with each namespace spelt by {@code code}. */
    public static ObjectNode write(Collection<Identity> identities, UnaryOperator<String> code) {
        ObjectNode map = Json.object();
        identities.forEach(identity -> map.withArrayProperty(code.apply(identity.namespace()))
                .addObject()
                .put("id", identity.id()));
        return map;
    }
}
