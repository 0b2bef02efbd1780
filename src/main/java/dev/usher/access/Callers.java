package dev.usher.access;

import dev.usher.access.Caller.Kind;
import dev.usher.db.Database;
import dev.usher.db.Row;
import dev.usher.db.Tx;
import dev.usher.http.Problem;
import dev.usher.http.Role;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.xdm.Sha256;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/** The users and named tokens. Nothing is cached, so a revocation holds from the next call. */
public final class Callers {
    private static final int MAX_CALLERS = 1000;
    private static final int MAX_NAME_LENGTH = 100;

    private final Database database;
    private final Clock clock;
    private final String firstHash;
    private final Caller first;

    /** A new token with its secret, which cannot be had again. */
    public record Issued(Caller token, String secret) {}

    Callers(Database database, Secrets secrets, String firstToken, Clock clock) {
        this.database = database;
        this.clock = clock;
        firstHash = Sha256.hex(firstToken);
        // The id follows the token, so that replacing the token ends the sign-ins made with it.
        first = new Caller(
                secrets.sign("first-admin", firstToken), Kind.TOKEN, "First admin", Role.ADMIN, Instant.EPOCH);
    }

    /** The token that the server was started with, which is in no table. */
    Caller first() {
        return first;
    }

    public List<Caller> all(Kind kind) {
        return database.read(
                tx -> tx.list("SELECT * FROM caller WHERE kind = ? ORDER BY lower_name", Callers::caller, kind));
    }

    Optional<Caller> find(Tx tx, String id) {
        return id.equals(first.id())
                ? Optional.of(first)
                : tx.first("SELECT * FROM caller WHERE id = ?", Callers::caller, id);
    }

    Optional<Caller> withToken(String token) {
        String hash = Sha256.hex(token);
        return hash.equals(firstHash)
                ? Optional.of(first)
                : database.read(tx -> tx.first("SELECT * FROM caller WHERE secret_hash = ?", Callers::caller, hash));
    }

    Optional<Caller> withPassword(String name, String password) {
        Optional<Map.Entry<Caller, String>> found = database.read(tx -> tx.first(
                "SELECT * FROM caller WHERE kind = ? AND lower_name = ?",
                row -> Map.entry(caller(row), row.text("secret_hash")),
                Kind.USER,
                lower(name)));
        boolean matches =
                Passwords.matches(password, found.map(Map.Entry::getValue).orElse(Passwords.NOBODY));
        return found.filter(user -> matches).map(Map.Entry::getKey);
    }

    /** Reads {@code name, role, password}. */
    public Caller createUser(Fields given) {
        return insert(describe(Kind.USER, given.only("name", "role", "password")), Passwords.hash(given));
    }

    /** Reads {@code name, role}. */
    public Issued createToken(Fields given) {
        String secret = "usher_" + Secrets.newToken();
        return new Issued(insert(describe(Kind.TOKEN, given.only("name", "role")), Sha256.hex(secret)), secret);
    }

    private Caller describe(Kind kind, Fields given) {
        return new Caller(
                UUID.randomUUID().toString(),
                kind,
                given.text("name", MAX_NAME_LENGTH).strip(),
                role(given),
                clock.instant().truncatedTo(ChronoUnit.MILLIS));
    }

    private Caller insert(Caller caller, String hash) {
        database.run(tx -> {
            if (tx.number("SELECT count(*) FROM caller") >= MAX_CALLERS) {
                throw new BadInput("There are already " + MAX_CALLERS + " users and tokens, which is the limit.");
            }
            int added = tx.update(
                    """
                    INSERT INTO caller (id, kind, name, lower_name, role, secret_hash, created_at)
                    VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING""",
                    caller.id(),
                    caller.kind(),
                    caller.name(),
                    lower(caller.name()),
                    caller.role(),
                    hash,
                    caller.createdAt());
            if (added == 0) {
                throw new BadInput(
                        "name", "is taken by another " + caller.kind().word() + ". Choose another");
            }
        });
        return caller;
    }

    /** Reads {@code role} and {@code password}, both optional. A new password ends the user's sign-ins. */
    public Caller updateUser(String id, Fields changes) {
        changes.only("role", "password");
        Optional<String> hash = changes.has("password") ? Optional.of(Passwords.hash(changes)) : Optional.empty();
        return database.write(tx -> {
            if (changes.has("role")) {
                tx.update("UPDATE caller SET role = ? WHERE id = ?", role(changes), id);
            }
            hash.ifPresent(changed -> {
                tx.update("UPDATE caller SET secret_hash = ? WHERE id = ?", changed, id);
                SignIns.endAll(tx, id);
            });
            return get(tx, Kind.USER, id);
        });
    }

    /** Ends the user's sign-ins, in every browser. */
    public Caller signOut(String id) {
        return database.write(tx -> {
            SignIns.endAll(tx, id);
            return get(tx, Kind.USER, id);
        });
    }

    public Caller delete(Kind kind, String id) {
        return database.write(tx -> {
            Caller caller = get(tx, kind, id);
            tx.update("DELETE FROM caller WHERE id = ?", id);
            SignIns.endAll(tx, id);
            return caller;
        });
    }

    private static Caller get(Tx tx, Kind kind, String id) {
        return tx.first("SELECT * FROM caller WHERE id = ? AND kind = ?", Callers::caller, id, kind)
                .orElseThrow(() -> Problem.notFound(kind.word(), id));
    }

    private static Role role(Fields given) {
        if (!given.text("role").matches("(?i)viewer|marketer|admin")) {
            throw given.bad("role", "must be viewer, marketer or admin");
        }
        return given.choice("role", Role.class);
    }

    static String lower(String name) {
        return name.strip().toLowerCase(Locale.ROOT);
    }

    private static Caller caller(Row row) throws SQLException {
        return new Caller(
                row.text("id"),
                row.choice("kind", Kind.class),
                row.text("name"),
                row.choice("role", Role.class),
                row.instant("created_at"));
    }
}
