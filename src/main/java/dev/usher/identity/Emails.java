package dev.usher.identity;

import dev.usher.xdm.Identity;
import dev.usher.xdm.Sha256;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The identities under which an address may be known. */
public final class Emails {
    private Emails() {}

    /** As typed, in lower case, and hashed. */
    public static List<Identity> identities(String address) {
        String lower = address.strip().toLowerCase(Locale.ROOT);
        return Stream.of(
                        new Identity("Email", address),
                        new Identity("Email", lower),
                        new Identity("Email_LC_SHA256", Sha256.hex(lower)))
                .distinct()
                .toList();
    }

    /** The one form that all spellings of an address share. Any other identity is its own. */
    public static Identity canonical(Identity identity) {
        return isAddress(identity)
                ? new Identity(
                        "Email_LC_SHA256", Sha256.hex(identity.id().strip().toLowerCase(Locale.ROOT)))
                : identity;
    }

    public static boolean isAddress(Identity identity) {
        return identity.namespace().equals("email");
    }
}
