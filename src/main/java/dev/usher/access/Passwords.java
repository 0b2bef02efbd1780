package dev.usher.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import at.favre.lib.crypto.bcrypt.BCrypt;
import at.favre.lib.crypto.bcrypt.LongPasswordStrategies;
import at.favre.lib.crypto.bcrypt.LongPasswordStrategy;
import dev.usher.json.Fields;

/** Slow, salted hashes. Each names its own cost, so the cost can rise without a migration. */
final class Passwords {
    private static final int COST = 12;
    private static final int MIN_LENGTH = 12;
    private static final int MAX_LENGTH = 256;
    private static final BCrypt.Version VERSION = BCrypt.Version.VERSION_2B;

    /** Bcrypt alone reads only 72 bytes. */
    private static final LongPasswordStrategy LONG_ONES = LongPasswordStrategies.hashSha512(VERSION);

    /** Matches no password, and takes as long to say so as any other. */
    static final String NOBODY = "$2b$" + COST + "$" + ".".repeat(53);

    private Passwords() {}

    static String hash(Fields given) {
        String password = given.text("password", MAX_LENGTH);
        if (password.length() < MIN_LENGTH) {
            throw given.bad("password", "must have at least " + MIN_LENGTH + " characters");
        }
        return new String(BCrypt.with(VERSION, LONG_ONES).hash(COST, password.getBytes(UTF_8)), UTF_8);
    }

    static boolean matches(String password, String stored) {
        return BCrypt.verifyer(VERSION, LONG_ONES).verify(password.getBytes(UTF_8), stored.getBytes(UTF_8)).verified;
    }
}
