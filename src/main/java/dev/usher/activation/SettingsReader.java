package dev.usher.activation;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.audience.Audiences;
import dev.usher.delivery.Limits;
import dev.usher.delivery.Signing;
import dev.usher.destination.Destination;
import dev.usher.destination.Destinations;
import dev.usher.destination.EnvSecrets;
import dev.usher.http.Problem;
import dev.usher.identity.Namespaces;
import dev.usher.json.Fields;
import dev.usher.profile.Consent;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Checks an activation's document against its destination and audiences. */
public record SettingsReader(
        Destinations destinations, Audiences audiences, Namespaces namespaces, EnvSecrets environment) {
    private static final int MAX_AUDIENCES = 1000;
    private static final int MAX_SIGNING_SECRETS = 3;

    Settings read(Fields document) {
        document.only(
                "name",
                "destinationId",
                "audienceIds",
                "aliases",
                "suppressionAudienceIds",
                "marketingChannel",
                "mappings",
                "customerData",
                "signingSecrets",
                "limits",
                "backfill",
                "moveMembers");
        document.flag("moveMembers", false);
        String name = document.text("name", 256);
        Destination destination = destinations
                .find(document.text("destinationId"))
                .orElseThrow(() -> document.bad(
                        "destinationId",
                        "names no destination; use the instanceId of a destination, not of its server"));
        document.value("audienceIds");
        List<String> audienceIds = audienceIds(document, "audienceIds");
        List<String> suppressions = audienceIds(document, "suppressionAudienceIds");
        if (!Collections.disjoint(audienceIds, suppressions)) {
            throw document.bad(
                    "suppressionAudienceIds",
                    "names an audience that is also in audienceIds, so none of it could be sent");
        }
        String channel = document.optionalText("marketingChannel")
                .filter(text -> !text.isEmpty())
                .orElse(null);
        if (channel != null && !Consent.CHANNELS.contains(channel)) {
            throw document.bad("marketingChannel", "must be one of " + String.join(", ", Consent.CHANNELS));
        }
        Settings settings = new Settings(
                name,
                destination.id(),
                audienceIds,
                aliases(document, destination, audienceIds),
                suppressions,
                channel,
                new MappingReader(destination, namespaces).read(document),
                destination.checkCustomerData(document.objectOrEmpty("customerData")),
                signingSecrets(document, destination),
                Limits.DEFAULT.with(document.objectOrEmpty("limits")),
                document.flag("backfill", destination.backfill()));
        customerData(settings);
        return settings;
    }

    private List<String> audienceIds(Fields document, String field) {
        List<String> ids = document.texts(field);
        if (ids.size() > MAX_AUDIENCES) {
            throw document.bad(field, "holds more than " + MAX_AUDIENCES + " audiences");
        }
        for (int i = 0; i < ids.size(); i++) {
            if (audiences.find(ids.get(i)).isEmpty()) {
                throw document.bad(field + "[" + i + "]", "names no audience: \"" + ids.get(i) + "\"");
            }
        }
        return ids.stream().distinct().toList();
    }

    private static Map<String, String> aliases(Fields document, Destination destination, List<String> audienceIds) {
        Fields given = document.objectOrEmpty("aliases");
        Map<String, String> aliases = new TreeMap<>();
        for (String id : audienceIds) {
            if (given.has(id)) {
                aliases.put(id, given.text(id, 1024));
            } else if (destination.aliasSource() == Destination.AliasSource.USER_INPUT) {
                throw given.bad(id, "is required: this destination asks for each audience's id at the partner");
            }
        }
        return aliases;
    }

    private List<String> signingSecrets(Fields document, Destination destination) {
        List<String> secrets = document.texts("signingSecrets");
        if (secrets.size() > MAX_SIGNING_SECRETS) {
            throw document.bad("signingSecrets", "may hold " + MAX_SIGNING_SECRETS + " secrets");
        }
        if (secrets.isEmpty() && destination.signed()) {
            throw document.bad(
                    "signingSecrets",
                    "is required, since this destination signs its requests. Make one with: echo whsec_$(openssl rand -base64 32)");
        }
        resolved(secrets);
        return secrets;
    }

    /** Signing secrets with their references to the environment resolved. */
    List<String> resolved(List<String> signingSecrets) {
        List<String> secrets = signingSecrets.stream()
                .map(secret -> environment.resolve(secret, "signingSecrets"))
                .toList();
        secrets.forEach(secret -> Signing.check(secret, "signingSecrets"));
        return secrets;
    }

    /** The customer data with its references to the environment resolved. */
    ObjectNode customerData(Settings settings) {
        return resolved(settings.customerData());
    }

    ObjectNode resolved(ObjectNode customerData) {
        ObjectNode data = customerData.deepCopy();
        data.properties().stream()
                .filter(field -> EnvSecrets.isReference(field.getValue().asText()))
                .toList()
                .forEach(field -> data.put(
                        field.getKey(),
                        environment.resolve(field.getValue().asText(), "customerData." + field.getKey())));
        return data;
    }

    Destination destination(Settings settings) {
        return destinations
                .find(settings.destinationId())
                .orElseThrow(() -> Problem.notFound("destination", settings.destinationId()));
    }
}
