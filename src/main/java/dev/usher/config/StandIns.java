package dev.usher.config;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.usher.destination.EnvSecrets;
import dev.usher.json.BadInput;
import dev.usher.outbound.Redactor;
import dev.usher.xdm.Sha256;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * What a file says in place of the secrets that a server stores for one thing: a reference to a variable with a name
 * made for it. Until that variable is set, the reference means the stored secret.
 *
 * @param stored with its secrets
 * @param shown with masks for them
 */
record StandIns(Kind kind, String name, ObjectNode stored, ObjectNode shown) {
    static StandIns of(SetUp setUp, Kind kind, String id) {
        Section section = setUp.section(kind);
        return new StandIns(kind, setUp.nameOf(kind, id), section.read(id), section.shown(id));
    }

    List<Leaf> secrets() {
        return Leaf.of(shown).stream()
                .filter(leaf -> !leaf.value().equals(stored.at(leaf.pointer()))
                        || (isWhole(leaf) && leaf.field().startsWith("credentials.")))
                .toList();
    }

    /** Otherwise it is part of a destination's URL, where no reference can go. */
    static boolean isWhole(Leaf secret) {
        return secret.value().asText().equals(Redactor.MASK);
    }

    /** The digest keeps apart names that differ only in what a variable's name cannot hold. */
    String variableFor(Leaf secret) {
        String last = secret.label().replaceFirst("(\\.(value|default))+$", "").replaceFirst(".*\\.", "");
        return "USHER_CREDENTIAL_"
                + String.join(
                                "_",
                                Export.slug(name),
                                Export.slug(last.replaceAll("(?<=[a-z])(?=[A-Z])", " ")),
                                Sha256.hex(kind + "\n" + name.strip() + "\n" + secret.label())
                                        .substring(0, 4))
                        .replace('-', '_')
                        .toUpperCase(Locale.ROOT);
    }

    private JsonNode standIn(Leaf secret) {
        return isWhole(secret) ? TextNode.valueOf("${env:" + variableFor(secret) + "}") : secret.value();
    }

    ObjectNode exported() {
        ObjectNode file = shown.deepCopy();
        secrets().forEach(secret -> secret.setIn(file, standIn(secret)));
        return file;
    }

    /** The file with the stored secret for each stand-in that the environment does not fill. */
    ObjectNode restored(ObjectNode file, EnvSecrets environment) {
        Map<JsonNode, JsonNode> kept = new HashMap<>();
        secrets().stream()
                .filter(secret -> !isWhole(secret) || !isSet(standIn(secret).asText(), environment))
                .forEach(secret -> kept.put(standIn(secret), stored.at(secret.pointer())));
        ObjectNode restored = file.deepCopy();
        Leaf.of(file).stream()
                .filter(leaf -> kept.containsKey(leaf.value()))
                .forEach(leaf -> leaf.setIn(restored, requireNonNull(kept.get(leaf.value()))));
        return restored;
    }

    private static boolean isSet(String reference, EnvSecrets environment) {
        try {
            environment.resolve(reference, "");
            return true;
        } catch (BadInput unset) {
            return false;
        }
    }

    /** Refuses a secret that came from the file itself, where {@code restored} is what was saved for it. */
    void refuseWrittenOut(ObjectNode file, ObjectNode restored) {
        for (Leaf secret : secrets()) {
            JsonNode written = file.at(secret.pointer());
            if (!written.isMissingNode() && written.equals(restored.at(secret.pointer()))) {
                throw new BadInput(
                        secret.field(),
                        isWhole(secret)
                                ? "is a secret, which a file may not hold. Write \"${env:USHER_CREDENTIAL_NAME}\", and set"
                                        + " that variable for the server"
                                : "has a secret in it, which a file may not hold. Take it from a secret customer data field");
            }
        }
    }

    /** Refuses the mask in an exported URL, on a server that has nothing stored behind it. */
    static void refuseMasks(ObjectNode restored) {
        Leaf.of(restored).stream()
                .filter(leaf -> leaf.value().asText().startsWith("http")
                        && leaf.value().asText().contains(Redactor.MASK))
                .findFirst()
                .ifPresent(leaf -> {
                    throw new BadInput(
                            leaf.field(),
                            "has " + Redactor.MASK
                                    + " in place of a secret. Take it from a secret customer data field");
                });
    }
}
