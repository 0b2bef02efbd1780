package dev.usher.collect.edge;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.profile.Consent;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What a viewer chose through {@code set-consent}.
 *
 * @param consents in XDM
 */
record ConsentChoice(ObjectNode consents) {

    /** Reads Adobe's standard, in either version. Other standards beside it are left alone. */
    static ConsentChoice read(Fields body) {
        List<Fields> adobe = body.objects("consent").stream()
                .filter(item -> item.text("standard").equalsIgnoreCase("Adobe"))
                .toList();
        if (adobe.isEmpty()) {
            throw body.bad(
                    "consent",
                    "must hold an item with the standard \"Adobe\", version 1.0 or 2.0; IAB TCF strings are not read");
        }
        ObjectNode consents = Json.object();
        for (Fields item : adobe) {
            Fields value = item.object("value");
            if (value.has("general")) {
                if (!value.text("general").matches("in|out")) {
                    throw value.bad("general", "must be in or out");
                }
                consents.putObject("collect").put("val", value.text("general").equals("in") ? "y" : "n");
            } else if (Stream.of("collect", "share", "marketing", "personalize", "adID", "idSpecific")
                    .anyMatch(value::has)) {
                check(value);
                consents.setAll(value.node());
            } else {
                throw item.bad(
                        "value", "holds no choice; send {\"collect\": {\"val\": \"y\"}} or {\"general\": \"in\"}");
            }
        }
        return new ConsentChoice(consents);
    }

    private static void check(Fields value) {
        try {
            Consent.check(Fields.of(Json.object().set(Consent.FIELD, value.node())));
        } catch (BadInput e) {
            throw new BadInput(value.path() + e.field().substring(Consent.FIELD.length()), e.reason());
        }
    }

    /** Empty if the choice is about something else. */
    Optional<Boolean> allowsCollection() {
        JsonNode choice = consents.at("/collect/val");
        return choice.isTextual() ? Optional.of(!choice.asText().matches("(?i)d?n")) : Optional.empty();
    }
}
