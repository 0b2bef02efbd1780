package dev.usher.profile;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.identity.Emails;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.xdm.Identity;
import dev.usher.xdm.ProfileRecord;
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
    private static final List<String> MARKETING_CHOICES =
            Stream.concat(Stream.of("any"), CHANNELS.stream()).toList();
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
        checkSpelling(choices, List.of("collect", "share", "marketing", ID_SPECIFIC));
        checkSpelling(marketing, MARKETING_CHOICES);
        if (marketing.has("val")) {
            throw marketing.bad(
                    "val", "is in the wrong place; put it under marketing.any or a channel such as marketing.email");
        }
        MARKETING_CHOICES.forEach(channel -> all.add(marketing.objectOrEmpty(channel)));
        for (Fields choice : all) {
            checkSpelling(choice, List.of("val"));
            if (choice.has("value") && !choice.has("val")) {
                throw choice.bad("value", "would be ignored; name it val");
            }
            if (choice.has("val")
                    && VALUES.stream().noneMatch(choice.value("val").asText()::equalsIgnoreCase)) {
                throw choice.bad("val", "must be one of " + String.join(", ", VALUES));
            }
        }
    }

    private static void checkSpelling(Fields holder, List<String> names) {
        for (String given : holder.names()) {
            for (String name : names) {
                if (given.equalsIgnoreCase(name) && !given.equals(name)) {
                    throw holder.bad(given, "would be ignored; spell it " + name);
                }
            }
        }
    }

    /** A record of just those opt-outs in this one that cover the whole profile. */
    static Optional<ProfileRecord> refusalsIn(ProfileRecord record) {
        if (!record.xdm().has(FIELD)) {
            return Optional.empty();
        }
        ObjectNode refusals = Json.object();
        Stream.concat(Stream.of("collect", "share"), MARKETING_CHOICES.stream().map(name -> "marketing/" + name))
                .map(choice -> "/" + FIELD + "/" + choice)
                .filter(pointer -> isNo(record.xdm().at(pointer + "/val")))
                .forEach(pointer ->
                        refusals.withObject(pointer).set("val", record.xdm().at(pointer + "/val")));
        return refusals.isEmpty()
                ? Optional.empty()
                : Optional.of(new ProfileRecord(record.datasetId(), record.timestamp(), refusals));
    }

    /** The field by which the viewer opted out altogether, or out of this marketing channel. */
    public Optional<String> optOut(@Nullable String channel) {
        return optOut(consents, channel).map(field -> FIELD + "." + field);
    }

    /** The field by which the viewer opted out for this one identity. An address counts in any case, and hashed. */
    public Optional<String> optOutFor(Identity identity, @Nullable String channel) {
        return consents.path(ID_SPECIFIC).properties().stream()
                .flatMap(namespace -> namespace
                        .getValue()
                        .propertyStream()
                        .filter(id -> Emails.canonical(new Identity(namespace.getKey(), id.getKey()))
                                .equals(Emails.canonical(identity))))
                .flatMap(id -> optOut(id.getValue(), channel).stream())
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
