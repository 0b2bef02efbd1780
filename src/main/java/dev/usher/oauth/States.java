package dev.usher.oauth;

import dev.usher.access.Secrets;
import dev.usher.db.Database;
import dev.usher.json.BadInput;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;

/** The {@code state} of an authorization. It is signed, so making one stores nothing; using one is recorded. */
final class States {
    static final Duration LIFETIME = Duration.ofHours(1);
    private static final String PURPOSE = "oauth-state";

    private final Database database;
    private final Secrets secrets;
    private final Clock clock;

    /** @param verifier the PKCE verifier, which only this server can derive from the state */
    record State(String text, String accountId, String verifier) {}

    States(Database database, Secrets secrets, Clock clock) {
        this.database = database;
        this.secrets = secrets;
        this.clock = clock;
    }

    State mint(String accountId) {
        String nonce = HexFormat.of().formatHex(Secrets.randomBytes(16));
        String payload = clock.instant().plus(LIFETIME).toEpochMilli() + "." + nonce + "." + accountId;
        return new State(secrets.sign(PURPOSE, payload) + "." + payload, accountId, verifierOf(nonce));
    }

    private String verifierOf(String nonce) {
        return secrets.sign("pkce-head", nonce) + secrets.sign("pkce-tail", nonce);
    }

    /** Succeeds once for each state. */
    State use(String text) {
        String[] parts = text.split("\\.", 4);
        if (parts.length < 4 || !secrets.verify(PURPOSE, text.substring(parts[0].length() + 1), parts[0])) {
            throw stale("did not come from this server");
        }
        Instant now = clock.instant();
        Instant expiry = Instant.ofEpochMilli(Long.parseLong(parts[1]));
        if (!now.isBefore(expiry)) {
            throw stale("is more than an hour old");
        }
        database.run(tx -> {
            tx.update("DELETE FROM used_states WHERE expires_at < ?", now);
            if (tx.update(
                            "INSERT INTO used_states (nonce, expires_at) VALUES (?, ?) ON CONFLICT DO NOTHING",
                            parts[2],
                            expiry)
                    == 0) {
                throw stale("has been used already");
            }
        });
        return new State(text, parts[3], verifierOf(parts[2]));
    }

    private static BadInput stale(String why) {
        return new BadInput("state", why + ". Get the activation again for a new authorizationUrl.");
    }
}
