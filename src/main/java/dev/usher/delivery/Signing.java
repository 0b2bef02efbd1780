package dev.usher.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.usher.json.BadInput;
import dev.usher.outbound.Request;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** The Standard Webhooks headers. */
public final class Signing {
    private static final String PREFIX = "whsec_";
    private static final String HMAC = "HmacSHA256";

    private Signing() {}

    public static void check(String secret, String field) {
        if (!secret.matches(PREFIX + "([A-Za-z0-9+/]{4}){8,22}([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?")) {
            throw new BadInput(
                    field,
                    "must be whsec_ followed by 24 to 64 bytes in base64. Make one with: echo whsec_$(openssl rand -base64 32)");
        }
    }

    /** Adds the id, and one signature for each secret, so that a receiver can change secrets without a gap. */
    static Request sign(Request request, String id, List<String> secrets, Instant now) {
        Request identified = request.with("webhook-id", id);
        if (secrets.isEmpty()) {
            return identified;
        }
        byte[] signed = (id + "." + now.getEpochSecond() + "." + request.body()).getBytes(UTF_8);
        return identified
                .with("webhook-timestamp", String.valueOf(now.getEpochSecond()))
                .with(
                        "webhook-signature",
                        secrets.stream()
                                .map(secret -> "v1," + signature(secret, signed))
                                .collect(Collectors.joining(" ")));
    }

    private static String signature(String secret, byte[] signed) {
        try {
            Mac mac = Mac.getInstance(HMAC);
            mac.init(new SecretKeySpec(Base64.getDecoder().decode(secret.substring(PREFIX.length())), HMAC));
            return Base64.getEncoder().encodeToString(mac.doFinal(signed));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }
}
