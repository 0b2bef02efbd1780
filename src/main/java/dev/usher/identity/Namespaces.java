package dev.usher.identity;

import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.http.Problem;
import dev.usher.json.BadInput;
import dev.usher.json.Json;
import dev.usher.xdm.Identity;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Every namespace, held in memory. One that an event uses before anyone defines it gets defaults. Thread-safe. */
public final class Namespaces {
    /** Anyone may send events, so events may add only so many. */
    private static final int MAX_IMPLIED = 200;

    private static final int MAX_NAMESPACES = 1000;

    private final Map<String, Namespace> byCode = new ConcurrentHashMap<>();

    private final Canon canon;

    public Namespaces(Database database, Canon canon) {
        this.canon = canon;
        Namespace.BUILT_IN.forEach(this::remember);
        database.mirror(
                tx -> tx.list("SELECT document FROM namespace", row -> row.json("document", Namespace.class))
                        .forEach(this::remember),
                "namespace");
    }

    public List<Namespace> all() {
        return byCode.values().stream()
                .sorted(Comparator.comparingInt(Namespace::priority).thenComparing(Namespace::code))
                .toList();
    }

    /** The codes of those that someone has created or changed. */
    public static List<String> defined(Tx tx) {
        return tx.list("SELECT document FROM namespace", row -> row.json("document", Namespace.class)).stream()
                .filter(namespace -> namespace.origin() != Namespace.Origin.IMPLIED)
                .map(Namespace::code)
                .toList();
    }

    public Optional<Namespace> find(String code) {
        return Optional.ofNullable(byCode.get(lower(code)));
    }

    public Namespace byId(String id) {
        return byCode.values().stream()
                .filter(namespace -> String.valueOf(namespace.id()).equals(id))
                .findFirst()
                .orElseThrow(() -> Problem.notFound("namespace", id));
    }

    public Namespace of(Identity identity) {
        Namespace known = byCode.get(identity.namespace());
        return known != null ? known : Namespace.implied(-1, identity.namespace());
    }

    public Canon canon() {
        return canon;
    }

    /** The identity that a request names, in whatever spelling. */
    public Identity identity(String code, String id) {
        return canon.of(new Identity(code, id));
    }

    /** Whether it names a person, as opposed to a device that several may use. */
    public boolean isPersonal(Identity identity) {
        IdType type = of(identity).idType();
        return type == IdType.CROSS_DEVICE || type == IdType.EMAIL || type == IdType.PHONE;
    }

    /** The first of those with the highest priority. */
    public Identity lead(Collection<Identity> identities) {
        return Collections.min(
                identities, Comparator.comparingInt(identity -> of(identity).priority()));
    }

    /** The code as it was defined, or first seen. */
    public String spelling(String code) {
        return find(code).map(Namespace::code).orElse(code);
    }

    void notice(Tx tx, String code) {
        if (!byCode.containsKey(lower(code))
                && byCode.values().stream()
                                .filter(known -> known.origin() == Namespace.Origin.IMPLIED)
                                .count()
                        < MAX_IMPLIED) {
            save(tx, findOrImply(code));
        }
    }

    Namespace findOrImply(String code) {
        return find(code).orElseGet(() -> {
            if (byCode.size() >= MAX_NAMESPACES) {
                throw new BadInput("There are already " + MAX_NAMESPACES + " namespaces, which is the limit.");
            }
            return Namespace.implied(
                    byCode.values().stream().mapToLong(Namespace::id).max().orElse(0) + 1, code);
        });
    }

    /** Takes effect at once, since the rest of the transaction links by it. */
    Namespace save(Tx tx, Namespace namespace) {
        String code = lower(namespace.code());
        tx.update("""
                INSERT INTO namespace (lower_code, document) VALUES (?, ?)
                ON CONFLICT (lower_code) DO UPDATE SET document = excluded.document""", code, Json.write(namespace));
        Namespace before = byCode.put(code, namespace);
        tx.afterRollback(() -> byCode.compute(code, (key, current) -> before));
        return namespace;
    }

    private void remember(Namespace namespace) {
        byCode.put(lower(namespace.code()), namespace);
    }

    private static String lower(String code) {
        return code.toLowerCase(Locale.ROOT);
    }
}
