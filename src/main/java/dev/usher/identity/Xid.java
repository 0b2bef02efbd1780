package dev.usher.identity;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.usher.json.BadInput;
import dev.usher.xdm.Identity;
import java.util.Base64;

/** Adobe's single-string name for an identity. */
public final class Xid {
    private Xid() {}

    public static String of(Identity identity) {
        return Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(identity.key().getBytes(UTF_8));
    }

    public static Identity parse(String xid, String field) {
        if (xid.matches("[A-Za-z0-9_-]+") && xid.length() % 4 != 1) {
            String key = new String(Base64.getUrlDecoder().decode(xid), UTF_8);
            if (key.indexOf(':') > 0) {
                return Identity.fromKey(key);
            }
        }
        throw new BadInput(field, "is not an XID from this server. To look up a plain id, give its namespace too.");
    }
}
