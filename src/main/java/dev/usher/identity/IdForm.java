package dev.usher.identity;

import dev.usher.xdm.Identity;
import java.util.Locale;

/** What a namespace's ids look like. It follows from the code alone, so that no setting can change a stored key. */
public enum IdForm {
    EMAIL,
    HASHED_EMAIL,
    PHONE,
    HASHED_PHONE,
    /** The SHA-256 of anything else. */
    HASHED,
    IDFA,
    /** Google's or Windows'. */
    ADVERTISING_ID,
    /** Compared exactly as it is written. */
    CUSTOM;

    public static IdForm of(Identity identity) {
        return ofLowerCase(identity.namespace());
    }

    public static IdForm of(String code) {
        return ofLowerCase(code.toLowerCase(Locale.ROOT));
    }

    private static IdForm ofLowerCase(String code) {
        return switch (code) {
            case "ecid", "crmid" -> CUSTOM;
            case "email" -> EMAIL;
            case "phone", "phone_e.164", "phone_e164" -> PHONE;
            case "idfa" -> IDFA;
            case "gaid", "waid" -> ADVERTISING_ID;
            default -> {
                boolean sha256 = code.contains("sha256");
                if (!sha256 && !code.contains("hash")) {
                    yield CUSTOM;
                }
                yield code.contains("mail")
                        ? HASHED_EMAIL
                        : code.contains("phone") || (code.contains("mobile") && !code.contains("id"))
                                ? HASHED_PHONE
                                : sha256 ? HASHED : CUSTOM;
            }
        };
    }

    public boolean isHashed() {
        return this == HASHED_EMAIL || this == HASHED_PHONE || this == HASHED;
    }

    /** An email or a phone, in clear or hashed. */
    public boolean isAddress() {
        return clear() == EMAIL || clear() == PHONE;
    }

    /** The form of what a hashed address is the hash of. Any other form is its own. */
    public IdForm clear() {
        return this == HASHED_EMAIL ? EMAIL : this == HASHED_PHONE ? PHONE : this;
    }
}
