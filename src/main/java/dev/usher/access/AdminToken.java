package dev.usher.access;

import dev.usher.http.Call;
import dev.usher.http.Endpoint;
import dev.usher.http.Gate;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.http.Role;
import dev.usher.xdm.Sha256;

/** Admits whoever presents the admin token. */
public final class AdminToken implements Gate {
    private final String hash;

    public AdminToken(String token) {
        hash = Sha256.hex(token);
    }

    @Override
    public Reply admit(Call call, Role needed, Endpoint endpoint) {
        String presented = call.header("Authorization").orElse("").replaceFirst("(?i)^Bearer +", "");
        if (!Sha256.hex(presented).equals(hash)) {
            throw new Problem(
                    401,
                    "Send a valid token as \"Authorization: Bearer TOKEN\". The first one is in admin.token in the data folder.");
        }
        return endpoint.answer(call.as(Role.ADMIN));
    }
}
