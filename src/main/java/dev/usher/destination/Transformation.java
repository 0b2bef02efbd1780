package dev.usher.destination;

import dev.usher.json.Fields;
import dev.usher.xdm.Sha256;
import java.util.Locale;

/** What is done to an identity's value on its way to a destination. */
public enum Transformation {
    NONE,
    /** {@code sha256(lower($))}, as lower-case hex, after spaces around the value are dropped. */
    SHA256_LOWER;

    static Transformation parse(Fields owner, String name) {
        return switch (owner.optionalText(name).orElse("").replace(" ", "")) {
            case "" -> NONE;
            case "sha256(lower($))" -> SHA256_LOWER;
            default -> throw owner.bad(name, "must be sha256(lower($)), the only transformation there is");
        };
    }

    public String apply(String value) {
        return this == NONE ? value : Sha256.hex(value.strip().toLowerCase(Locale.ROOT));
    }
}
