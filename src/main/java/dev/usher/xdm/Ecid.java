package dev.usher.xdm;

import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Locale;

/** Device ids in Adobe's form: two 63-bit numbers of 19 digits each. The values differ from those that Adobe derives. */
public final class Ecid {
    public static final String NAMESPACE = "ECID";
    private static final SecureRandom RANDOM = new SecureRandom();

    private Ecid() {}

    public static String random() {
        return digits(RANDOM.nextLong(), RANDOM.nextLong());
    }

    /** The same on every server, for a first-party id in any letter case. */
    public static String fromFpid(String fpid) {
        return derived("fpid\n" + fpid.strip().toLowerCase(Locale.ROOT));
    }

    public static String fromAppInstallation(String orgId, String installationId) {
        return derived("app\n" + orgId + "\n" + installationId);
    }

    private static String derived(String seed) {
        String hash = Sha256.hex(seed);
        return digits(HexFormat.fromHexDigitsToLong(hash, 0, 16), HexFormat.fromHexDigitsToLong(hash, 16, 32));
    }

    private static String digits(long high, long low) {
        return String.format(Locale.ROOT, "%019d%019d", high & Long.MAX_VALUE, low & Long.MAX_VALUE);
    }
}
