package dev.usher.config;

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
import java.util.Optional;

/**
 * What a file says in place of the secrets that a server stores for one thing: a reference to a variable with a name
 * made for it. Until that variable is set, the reference means the stored secret, in the field that it came from only:
 * another might show it.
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
        Map<Placed, JsonNode> kept = new HashMap<>();
        secrets().stream()
                .filter(secret -> !isWhole(secret) || !isSet(standIn(secret).asText(), environment))
                .forEach(secret -> kept.put(Placed.of(secret, standIn(secret)), stored.at(secret.pointer())));
        ObjectNode restored = file.deepCopy();
        Leaf.of(file)
                .forEach(leaf -> Optional.ofNullable(kept.get(Placed.of(leaf, leaf.value())))
                        .ifPresent(secret -> leaf.setIn(restored, secret)));
        return restored;
    }

    /** A value in a field, wherever that is in its list, so that a signing secret can make way for a new one. */
    private record Placed(String field, JsonNode value) {
        static Placed of(Leaf leaf, JsonNode value) {
            return new Placed(leaf.label().replaceAll("\\[\\d+]", "[]"), value);
        }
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

    /** Refuses a stored secret in a field that has ceased to be secret, where the difference would show it. */
    void refuseUnmasked(ObjectNode file, ObjectNode restored) {
        for (Leaf leaf : Leaf.of(file)) {
            JsonNode saved = restored.at(leaf.pointer());
            // Credentials are never read back: they are kept by saving their mask.
            boolean isStoredSecret =
                    !saved.equals(leaf.value()) && !saved.asText().equals(Redactor.MASK);
            if (isStoredSecret && saved.equals(shown.at(leaf.pointer()))) {
                throw new BadInput(
                        leaf.field(),
                        "stands for a stored secret, but the field would no longer be secret. Set the variable for the server, or write the value");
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
