package dev.usher.register;

import static java.util.Objects.requireNonNull;

import dev.usher.access.Secrets;
import dev.usher.db.Fingerprint;
import dev.usher.db.Row;
import dev.usher.db.Tx;
import dev.usher.identity.Canon;
import dev.usher.identity.Graph;
import dev.usher.identity.IdForm;
import dev.usher.identity.Namespaces;
import dev.usher.xdm.Identity;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The stored refusals. An address is kept as the keyed hashes of its {@link Canon#keys}. */
public record Register(Secrets secrets, Namespaces namespaces) {
    /** What the register holds of some identities. Of any other it knows nothing. */
    public record Found(Map<Identity, List<Refusal>> byIdentity) {
        /** The refusal that bars a profile with these identities as a whole. */
        public Optional<Refusal> againstHolder(Collection<Identity> identities, Set<Purpose> purposes) {
            return byIdentity.isEmpty()
                    ? Optional.empty()
                    : identities.stream()
                            .flatMap(identity -> all(identity, purposes))
                            .filter(Refusal::barsHolder)
                            .findFirst();
        }

        public Optional<Refusal> against(Identity identity, Set<Purpose> purposes) {
            return all(identity, purposes).findFirst();
        }

        /** Oldest first. */
        public List<Refusal> of(Identity identity) {
            return byIdentity.getOrDefault(identity, List.of());
        }

        private Stream<Refusal> all(Identity identity, Set<Purpose> purposes) {
            return of(identity).stream().filter(refusal -> purposes.contains(refusal.purpose()));
        }
    }

    /** One key of an address, as it is stored. */
    record Address(String hash, long locator) {
        Refusal refused(Purpose purpose, Refusal.Kind kind, String person, String device, Instant at) {
            return new Refusal(hash, purpose, kind, person, device, at, locator);
        }
    }

    List<Address> addresses(Identity identity) {
        return Canon.keys(identity).stream()
                .map(key -> {
                    String hash = hash(key);
                    return new Address(hash, Fingerprint.of(key) ^ mask(hash));
                })
                .toList();
    }

    long fingerprint(Refusal refusal) {
        return refusal.locator() ^ mask(refusal.address());
    }

    private long mask(String hash) {
        return HexFormat.fromHexDigitsToLong(secrets.sign("do-not-send locator", hash), 0, 16);
    }

    private String hash(String key) {
        return secrets.sign("do-not-send", key);
    }

    List<String> hashes(Identity identity) {
        return Canon.keys(identity).stream().map(this::hash).toList();
    }

    Set<String> hashes(Collection<Identity> identities) {
        return identities.stream()
                .flatMap(identity -> hashes(identity).stream())
                .collect(Collectors.toSet());
    }

    /** Whether only a device holds the profile's people together. */
    public boolean joinsSeveral(Graph graph) {
        return Person.in(graph, namespaces).size() > 1;
    }

    boolean isAccount(Identity identity) {
        return namespaces.of(identity).unique() && !IdForm.of(identity).isAddress();
    }

    public static boolean isEmpty(Tx tx) {
        return tx.number("SELECT 1 FROM refusal LIMIT 1") == 0;
    }

    public Found find(Tx tx, Collection<Identity> identities) {
        Map<Identity, List<Refusal>> found = new HashMap<>();
        if (!identities.isEmpty() && !isEmpty(tx)) {
            Map<String, List<Identity>> byHash = new HashMap<>();
            for (Identity identity : Set.copyOf(identities)) {
                hashes(identity)
                        .forEach(hash -> byHash.computeIfAbsent(hash, any -> new ArrayList<>())
                                .add(identity));
            }
            for (Refusal refusal : ofAddresses(tx, byHash.keySet())) {
                requireNonNull(byHash.get(refusal.address()))
                        .forEach(identity -> found.computeIfAbsent(identity, any -> new ArrayList<>())
                                .add(refusal));
            }
        }
        return new Found(found);
    }

    private static List<Refusal> ofAddresses(Tx tx, Collection<String> hashes) {
        return tx.list(
                "SELECT * FROM refusal WHERE address IN texts(?) ORDER BY refused_at, kind DESC",
                Register::refusal,
                hashes);
    }

    static List<Refusal> ofPeople(Tx tx, Collection<String> hashes) {
        return tx.list("SELECT * FROM refusal WHERE person IN texts(?)", Register::refusal, hashes);
    }

    /** Has the refusals of an identity follow it to a spelling with other keys. */
    public void rekey(Tx tx, Identity old, Identity respelt) {
        Set<String> from = new HashSet<>(hashes(old));
        from.removeAll(hashes(respelt));
        if (from.isEmpty()) {
            return;
        }
        List<Address> to = addresses(respelt);
        List<Refusal> stale = Stream.concat(ofAddresses(tx, from).stream(), ofPeople(tx, from).stream())
                .toList();
        delete(tx, stale);
        for (Refusal refusal : stale) {
            Refusal moved = from.contains(refusal.person())
                    ? refusal.as(refusal.kind(), to.get(0).hash(), refusal.device())
                    : refusal;
            save(
                    tx,
                    from.contains(moved.address())
                            ? to.stream()
                                    .map(address -> address.refused(
                                            moved.purpose(), moved.kind(), moved.person(), moved.device(), moved.at()))
                                    .toList()
                            : List.of(moved));
        }
    }

    /** A row that is there already keeps the later time. */
    static void save(Tx tx, Collection<Refusal> refusals) {
        tx.batch(
                """
                INSERT INTO refusal (address, purpose, kind, person, device, refused_at, locator) VALUES (?, ?, ?, ?, ?, ?, ?)
                ON CONFLICT (address, purpose, kind, person, device) DO UPDATE SET
                    refused_at = CASE WHEN excluded.refused_at > refusal.refused_at THEN excluded.refused_at ELSE refusal.refused_at END""",
                refusals,
                one -> Tx.row(
                        one.address(), one.purpose(), one.kind(), one.person(), one.device(), one.at(), one.locator()));
    }

    static void delete(Tx tx, Collection<Refusal> refusals) {
        tx.batch(
                "DELETE FROM refusal WHERE address = ? AND purpose = ? AND kind = ? AND person = ? AND device = ?",
                refusals,
                one -> Tx.row(one.key().toArray()));
    }

    private static Refusal refusal(Row row) throws SQLException {
        return new Refusal(
                row.text("address"),
                row.choice("purpose", Purpose.class),
                row.choice("kind", Refusal.Kind.class),
                row.text("person"),
                row.text("device"),
                row.instant("refused_at"),
                row.number("locator"));
    }
}
