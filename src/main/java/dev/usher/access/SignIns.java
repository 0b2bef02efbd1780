package dev.usher.access;

import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.xdm.Sha256;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** Secrets that stand for a caller for a day. Only their hashes are stored. */
record SignIns(Database database, Callers callers, Clock clock) {
    static final Duration LIFETIME = Duration.ofHours(24);

    /** A secret made for one use is no good for the other. */
    enum Use {
        COOKIE,
        BEARER;

        String hash(String secret) {
            return Sha256.hex(name() + ":" + secret);
        }
    }

    String start(Use use, Caller caller) {
        String secret = Secrets.newToken();
        Instant now = clock.instant();
        database.run(tx -> {
            tx.update("DELETE FROM sign_in WHERE expires_at <= ?", now);
            tx.update(
                    "INSERT INTO sign_in (secret_hash, caller_id, expires_at) VALUES (?, ?, ?)",
                    use.hash(secret),
                    caller.id(),
                    now.plus(LIFETIME));
        });
        return secret;
    }

    Optional<Caller> find(Use use, String secret) {
        return database.read(tx -> tx.first(
                        "SELECT caller_id FROM sign_in WHERE secret_hash = ? AND expires_at > ?",
                        row -> row.text("caller_id"),
                        use.hash(secret),
                        clock.instant())
                .flatMap(id -> callers.find(tx, id)));
    }

    void end(Use use, String secret) {
        database.run(tx -> tx.update("DELETE FROM sign_in WHERE secret_hash = ?", use.hash(secret)));
    }

    static void endAll(Tx tx, String callerId) {
        tx.update("DELETE FROM sign_in WHERE caller_id = ?", callerId);
    }
}
