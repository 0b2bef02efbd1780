package dev.usher.register;

import dev.usher.db.Tx;
import dev.usher.identity.Canon;
import dev.usher.xdm.Identity;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The register's rows that come from the do-not-contact list. */
public record Listings(Register register) {
    /** Puts addresses on the do-not-contact list, and returns those that were not on it. */
    public List<Identity> list(Tx tx, Collection<Identity> identities, Instant now) {
        Register.Found known = register.find(tx, identities);
        List<Identity> added = identities.stream()
                .distinct()
                .filter(identity -> listings(known, identity)
                                .map(Refusal::address)
                                .distinct()
                                .count()
                        < Canon.keys(identity).size())
                .toList();
        List<Refusal> listings = new ArrayList<>();
        for (Identity identity : added) {
            List<Register.Address> addresses = register.addresses(identity);
            // Ties a phone's two keys together, and is no one who could say yes.
            String entry = "listed " + addresses.get(0).hash();
            addresses.forEach(
                    address -> listings.add(address.refused(Purpose.MARKETING, Refusal.Kind.LISTED, entry, "", now)));
        }
        Register.save(tx, listings);
        return added;
    }

    /** @param fingerprints of every key that they were listed by */
    public record Unlisted(int count, Set<Long> fingerprints) {}

    /** Takes addresses off the do-not-contact list. Their own opt-outs stay. */
    public Unlisted unlist(Tx tx, Collection<Identity> identities) {
        Register.Found known = register.find(tx, identities);
        Set<String> entries = identities.stream()
                .flatMap(identity -> listings(known, identity))
                .map(Refusal::person)
                .collect(Collectors.toSet());
        List<Refusal> listings = Register.ofPeople(tx, entries);
        Register.delete(tx, listings);
        return new Unlisted(
                entries.size(), listings.stream().map(register::fingerprint).collect(Collectors.toSet()));
    }

    private static Stream<Refusal> listings(Register.Found known, Identity identity) {
        return known.of(identity).stream().filter(refusal -> refusal.kind() == Refusal.Kind.LISTED);
    }
}
