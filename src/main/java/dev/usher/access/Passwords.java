package dev.usher.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.usher.json.Fields;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.HexFormat;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;

/** Slow, salted hashes, stored as {@code rounds.salt.hash} so that the cost can rise without a migration. */
final class Passwords {
    private static final int ROUNDS = 600_000;
    private static final int MIN_LENGTH = 12;
    private static final int MAX_LENGTH = 256;

    /** Matches no password, and takes as long to say so as any other. */
    static final String NOBODY = ROUNDS + ".00.00";

    private Passwords() {}

    static String hash(Fields given) {
        String password = given.text("password", MAX_LENGTH);
        if (password.length() < MIN_LENGTH) {
            throw given.bad("password", "must have at least " + MIN_LENGTH + " characters");
        }
        return derive(password, ROUNDS, HexFormat.of().formatHex(Secrets.randomBytes(16)));
    }

    static boolean matches(String password, String stored) {
        String[] parts = stored.split("\\.", 3);
        return password.length() <= MAX_LENGTH
                && MessageDigest.isEqual(
                        derive(password, Integer.parseInt(parts[0]), parts[1]).getBytes(UTF_8), stored.getBytes(UTF_8));
    }

    private static String derive(String password, int rounds, String salt) {
        try {
            byte[] hash = SecretKeyFactory.getInstance("PBKDF2WithHmacSHA256")
                    .generateSecret(new PBEKeySpec(
                            password.toCharArray(), HexFormat.of().parseHex(salt), rounds, 256))
                    .getEncoded();
            return rounds + "." + salt + "." + HexFormat.of().formatHex(hash);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }
}
