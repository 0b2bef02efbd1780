package dev.usher.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.crypto.tink.Aead;
import com.google.crypto.tink.subtle.AesGcmJce;
import com.google.crypto.tink.subtle.Hkdf;
import com.google.crypto.tink.subtle.PrfHmacJce;
import dev.usher.db.Database;
import dev.usher.json.BadInput;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.HexFormat;
import javax.crypto.spec.SecretKeySpec;

/** Encrypts secrets at rest and signs ids, with separate keys derived from the server's one key. Thread-safe. */
public final class Secrets {
    private static final int KEY_BYTES = 32;
    private static final String HMAC = "HMACSHA256";
    private static final SecureRandom RANDOM = new SecureRandom();

    private final Aead cipher;
    private final PrfHmacJce signer;

    /** @param key 32 bytes in base64 */
    public Secrets(String key) {
        byte[] master = decode(key);
        try {
            cipher = new AesGcmJce(derive(master, "encrypt"));
            signer = new PrfHmacJce(HMAC, new SecretKeySpec(derive(master, "sign"), "HMAC"));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    public static String newKey() {
        return Base64.getEncoder().encodeToString(randomBytes(KEY_BYTES));
    }

    /** 256 random bits, safe in a URL. */
    public static String newToken() {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(randomBytes(KEY_BYTES));
    }

    public static byte[] randomBytes(int count) {
        byte[] bytes = new byte[count];
        RANDOM.nextBytes(bytes);
        return bytes;
    }

    private static byte[] decode(String key) {
        if (!key.strip().matches("[A-Za-z0-9+/]{43}=?")) {
            throw new BadInput("The secret key must be 32 bytes in base64. Make one with: openssl rand -base64 32");
        }
        return Base64.getDecoder().decode(key.strip());
    }

    private static byte[] derive(byte[] master, String use) throws GeneralSecurityException {
        return Hkdf.computeHkdf(HMAC, master, new byte[0], use.getBytes(UTF_8), KEY_BYTES);
    }

    public String seal(String plain) {
        try {
            return Base64.getEncoder().encodeToString(cipher.encrypt(plain.getBytes(UTF_8), new byte[0]));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    public String open(String sealed) {
        try {
            return new String(cipher.decrypt(Base64.getDecoder().decode(sealed), new byte[0]), UTF_8);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("A stored secret does not open with this key", e);
        }
    }

    /** 32 hex digits that only this key can produce. {@code purpose} keeps one use's signatures useless for another. */
    public String sign(String purpose, String message) {
        try {
            return HexFormat.of().formatHex(signer.compute((purpose + "\n" + message).getBytes(UTF_8), KEY_BYTES / 2));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    public boolean verify(String purpose, String message, String signature) {
        return MessageDigest.isEqual(sign(purpose, message).getBytes(UTF_8), signature.getBytes(UTF_8));
    }

    /** Refuses a database that was written under another key, before any secret in it is needed. */
    public void checkAgainst(Database database) {
        String mine = sign("key-check", "");
        database.run(tx -> {
            tx.update("INSERT INTO key_check (id, signature) VALUES (1, ?) ON CONFLICT DO NOTHING", mine);
            if (tx.number("SELECT count(*) FROM key_check WHERE signature = ?", mine) == 0) {
                throw new BadInput(
                        "This database was written with another secret key. Restore secret.key in the data folder, or set USHER_SECRET_KEY, which all nodes of a cluster must share.");
            }
        });
    }
}
