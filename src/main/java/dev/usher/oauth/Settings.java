package dev.usher.oauth;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.destination.Authentication;
import dev.usher.destination.DataField;
import dev.usher.destination.Destination;
import dev.usher.json.Fields;
import dev.usher.outbound.Redactor;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What an activation gave for its account. References to the environment are kept as they were written. */
record Settings(String destinationId, Map<String, String> credentials, ObjectNode customerData) {
    private static final String AUTH_TYPE = "authType";

    /** @param before the stored credentials, for those that are given as their mask */
    static Settings check(Destination destination, Fields given, ObjectNode customerData, Map<String, String> before) {
        Fields values = new Fields(given.node().deepCopy(), given.path());
        for (String name : given.names()) {
            if (given.node().get(name).asText().equals(Redactor.MASK)) {
                if (!before.containsKey(name)) {
                    throw given.bad(name, "is a mask, with no stored secret behind it. Send the secret.");
                }
                values.node().put(name, before.get(name));
            }
        }
        Optional<String> type = values.optionalText(AUTH_TYPE);
        Authentication authentication = choose(destination, type.orElse(null), values.names());
        if (type.isPresent()
                && !type.get().equalsIgnoreCase(authentication.type().name())) {
            throw given.bad(AUTH_TYPE, "is not one that this destination offers");
        }
        List<String> known = namesOf(authentication);
        for (String name : values.names()) {
            if (values.has(name) && !name.equals(AUTH_TYPE) && !known.contains(name)) {
                throw given.bad(
                        name,
                        "is not a credential of this destination, which takes "
                                + (known.isEmpty() ? "none" : String.join(", ", known)));
            }
        }
        Map<String, String> credentials = new TreeMap<>();
        type.ifPresent(name -> credentials.put(AUTH_TYPE, name));
        DataField.check(authentication.credentialFields(), values)
                .properties()
                .forEach(value ->
                        credentials.put(value.getKey(), value.getValue().asText()));
        return new Settings(destination.id(), credentials, customerData);
    }

    Authentication authenticationAt(Destination destination) {
        return choose(destination, credentials.get(AUTH_TYPE), credentials.keySet());
    }

    /** Of the ways that a destination offers, the first that these credentials fit. */
    private static Authentication choose(Destination destination, @Nullable String type, Collection<String> given) {
        List<Authentication> ways = destination.authentications().stream()
                .filter(way -> type == null || way.type().name().equalsIgnoreCase(type))
                .toList();
        return ways.stream()
                .filter(way -> given.stream()
                        .allMatch(name -> name.equals(AUTH_TYPE) || namesOf(way).contains(name)))
                .filter(way -> way.credentialFields().stream()
                        .allMatch(field -> !field.required() || given.contains(field.name())))
                .findFirst()
                .orElse((ways.isEmpty() ? destination.authentications() : ways).get(0));
    }

    private static List<String> namesOf(Authentication authentication) {
        return authentication.credentialFields().stream().map(DataField::name).toList();
    }

    @Override
    public String toString() {
        return "Settings[" + credentials.keySet() + "]";
    }
}
