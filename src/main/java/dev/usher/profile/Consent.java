package dev.usher.profile;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.Fields;
import dev.usher.xdm.Identity;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A viewer's choices under {@code consents}, as they bear on sending the profile to a destination. */
public record Consent(JsonNode consents) {
    public static final String FIELD = "consents";
    public static final List<String> CHANNELS =
            List.of("email", "push", "sms", "whatsApp", "call", "fax", "commercialEmail", "postalMail");
    private static final List<String> VALUES = List.of("y", "n", "p", "u", "dy", "dn", "LI", "CT", "CP", "VI", "PI");
    private static final String ID_SPECIFIC = "idSpecific";

    /** Refuses a choice that could not be understood, since ignoring an opt-out is not an option. */
    public static void check(Fields holder) {
        if (holder.has(FIELD)) {
            Fields consents = holder.object(FIELD);
            checkChoices(consents);
            Fields specific = consents.objectOrEmpty(ID_SPECIFIC);
            for (String code : specific.names()) {
                Fields ids = specific.objectOrEmpty(code);
                ids.names().forEach(id -> checkChoices(ids.objectOrEmpty(id)));
            }
        }
    }

    private static void checkChoices(Fields choices) {
        List<Fields> all = new ArrayList<>(List.of(choices.objectOrEmpty("collect"), choices.objectOrEmpty("share")));
        Fields marketing = choices.objectOrEmpty("marketing");
        if (marketing.has("val")) {
            throw marketing.bad(
                    "val", "is in the wrong place; put it under marketing.any or a channel such as marketing.email");
        }
        Stream.concat(Stream.of("any"), CHANNELS.stream())
                .forEach(channel -> all.add(marketing.objectOrEmpty(channel)));
        for (Fields choice : all) {
            if (choice.has("val")
                    && VALUES.stream().noneMatch(choice.value("val").asText()::equalsIgnoreCase)) {
                throw choice.bad("val", "must be one of " + String.join(", ", VALUES));
            }
        }
    }

    /** The field by which the viewer opted out altogether, or out of this marketing channel. */
    public Optional<String> optOut(@Nullable String channel) {
        return optOut(consents, channel).map(field -> FIELD + "." + field);
    }

    /** The field by which the viewer opted out for this one identity. */
    public Optional<String> optOutFor(Identity identity, @Nullable String channel) {
        return consents.path(ID_SPECIFIC).properties().stream()
                .filter(namespace -> namespace.getKey().equalsIgnoreCase(identity.namespace()))
                .flatMap(namespace -> optOut(namespace.getValue().path(identity.id()), channel).stream())
                .findFirst();
    }

    private static Optional<String> optOut(JsonNode choices, @Nullable String channel) {
        if (choices.isMissingNode()) {
            return Optional.empty();
        }
        return Stream.of("collect", "share", "marketing/any", "marketing/" + requireNonNullElse(channel, "any"))
                .filter(choice -> isNo(choices.at("/" + choice + "/val")))
                .map(choice -> choice.replace('/', '.'))
                .findFirst();
    }

    static boolean isRefusal(Fragment.Leaf leaf) {
        return leaf.path().get(0).equals(FIELD) && isNo(leaf.value());
    }

    private static boolean isNo(JsonNode value) {
        return value.asText().equalsIgnoreCase("n") || value.asText().equalsIgnoreCase("dn");
    }
}
