package dev.usher.register;

import static java.util.Objects.requireNonNull;

import dev.usher.access.Secrets;
import dev.usher.db.Fingerprint;
import dev.usher.db.Row;
import dev.usher.db.Tx;
import dev.usher.identity.Canon;
import dev.usher.identity.Namespaces;
import dev.usher.xdm.Identity;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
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

    /** Keyed hash and fingerprint of one key. */
    record Address(String hash, long fingerprint) {
        Refusal refused(Purpose purpose, Refusal.Kind kind, String person, String device, Instant at) {
            return new Refusal(hash, purpose, kind, person, device, at, fingerprint);
        }
    }

    List<Address> addresses(Identity identity) {
        return Canon.keys(identity).stream()
                .map(key -> new Address(secrets.sign("do-not-send", key), Fingerprint.of(key)))
                .toList();
    }

    List<String> hashes(Identity identity) {
        return Canon.keys(identity).stream()
                .map(key -> secrets.sign("do-not-send", key))
                .toList();
    }

    Set<String> hashes(Collection<Identity> identities) {
        return identities.stream()
                .flatMap(identity -> hashes(identity).stream())
                .collect(Collectors.toSet());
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

    /** Puts addresses on the do-not-contact list, and returns those that were not on it. */
    public List<Identity> list(Tx tx, Collection<Identity> identities, Instant now) {
        Found known = find(tx, identities);
        List<Identity> added = identities.stream()
                .distinct()
                .filter(identity ->
                        listings(known, identity).count() < Canon.keys(identity).size())
                .toList();
        save(
                tx,
                added.stream()
                        .flatMap(identity -> addresses(identity).stream())
                        .distinct()
                        .map(address -> address.refused(Purpose.MARKETING, Refusal.Kind.LISTED, "", "", now))
                        .toList());
        return added;
    }

    /** Takes addresses off the do-not-contact list, and returns those that were on it. Their own opt-outs stay. */
    public List<Identity> unlist(Tx tx, Collection<Identity> identities) {
        Found known = find(tx, identities);
        List<Identity> listed = identities.stream()
                .distinct()
                .filter(identity -> listings(known, identity).findAny().isPresent())
                .toList();
        delete(
                tx,
                listed.stream().flatMap(identity -> listings(known, identity)).toList());
        return listed;
    }

    private static Stream<Refusal> listings(Found known, Identity identity) {
        return known.of(identity).stream().filter(refusal -> refusal.kind() == Refusal.Kind.LISTED);
    }

    /**
     * Has a profile's opt-outs stand without it. Each of its personal identities then speaks for itself, so that the
     * person can say yes again under any of them.
     *
     * @param mapped the addresses that activations take from its attributes
     */
    public void outlive(Tx tx, List<Identity> identities, Collection<Identity> mapped) {
        Set<String> personal =
                hashes(identities.stream().filter(namespaces::isPersonal).toList());
        Set<String> all =
                hashes(Stream.concat(identities.stream(), mapped.stream()).toList());
        List<Refusal> own = ofPeople(tx, hashes(identities));
        delete(
                tx,
                own.stream()
                        .filter(refusal ->
                                refusal.kind() != Refusal.Kind.ID_SPECIFIC && personal.contains(refusal.address()))
                        .toList());
        List<Refusal> kept = new ArrayList<>();
        for (Refusal refusal : own.stream().filter(Refusal::barsHolder).toList()) {
            all.forEach(hash -> kept.add(
                    personal.contains(hash)
                            ? new Refusal(hash, refusal.purpose(), Refusal.Kind.PERSON, hash, "", refusal.at(), null)
                            : new Refusal(
                                    hash,
                                    refusal.purpose(),
                                    Refusal.Kind.ADDRESS,
                                    refusal.person(),
                                    "",
                                    refusal.at(),
                                    null)));
        }
        save(tx, kept);
        tx.update("UPDATE refusal SET fingerprint = NULL WHERE address IN texts(?)", all);
    }

    /** Enters the noes of someone who has been erased. Returns the fingerprints of the addresses, which it does not keep. */
    public Set<Long> refuseErased(Tx tx, List<Identity> identities, List<Choice> choices) {
        Set<Long> fingerprints = new HashSet<>();
        for (Choice no : choices.stream().filter(choice -> !choice.yes()).toList()) {
            Identity lead = namespaces.lead(identities);
            for (Identity identity : no.only() == null ? identities : List.of(no.only())) {
                boolean speaks = no.only() == null && (identity.equals(lead) || namespaces.isPersonal(identity));
                Refusal.Kind kind = speaks
                        ? Refusal.Kind.PERSON
                        : no.only() == null ? Refusal.Kind.ADDRESS : Refusal.Kind.ID_SPECIFIC;
                for (Address address : addresses(identity)) {
                    fingerprints.add(address.fingerprint());
                    save(
                            tx,
                            List.of(new Refusal(
                                    address.hash(),
                                    no.purpose(),
                                    kind,
                                    speaks ? address.hash() : hashes(lead).get(0),
                                    "",
                                    no.at(),
                                    null)));
                }
            }
        }
        return fingerprints;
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
                INSERT INTO refusal (address, purpose, kind, person, device, refused_at, fingerprint) VALUES (?, ?, ?, ?, ?, ?, ?)
                ON CONFLICT (address, purpose, kind, person, device) DO UPDATE SET fingerprint = excluded.fingerprint,
                    refused_at = CASE WHEN excluded.refused_at > refusal.refused_at THEN excluded.refused_at ELSE refusal.refused_at END""",
                refusals,
                one -> Tx.row(
                        one.address(),
                        one.purpose(),
                        one.kind(),
                        one.person(),
                        one.device(),
                        one.at(),
                        one.fingerprint()));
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
                row.textOrNull("fingerprint") == null ? null : row.number("fingerprint"));
    }
}
