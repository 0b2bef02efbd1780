package dev.usher.activation;

import dev.usher.xdm.Sha256;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What the destination must believe, from one rule: an identity is realized if some member maps to it, and nobody who
 * maps to it has refused or is suppressed. It knows people and canonical addresses, and nothing of how Usher keeps them.
 */
final class RefusalOracle {
    final List<Human> people = IntStream.range(0, 7).mapToObj(Human::new).toList();
    final Set<String> listed = new HashSet<>();

    /** The attribute that the suppression audience's rule reads just now. */
    String suppressedBy = "excluded";

    static final class Human {
        final String crmId;
        final String email;
        final String phone;

        /** The attributes that are true, and the lists that they are on. */
        final Set<String> flags = new HashSet<>();

        /** Addresses that they had when they were erased, which their refusal still covers. */
        final Set<String> left = new HashSet<>();

        boolean exists;
        boolean refused;
        String home;

        Human(int number) {
            crmId = "Person" + number;
            email = "viewer" + number + "@example.com";
            phone = "+1202555010" + number;
        }

        Set<String> addresses() {
            return Stream.of(crmId, email, phone, home).filter(Objects::nonNull).collect(Collectors.toSet());
        }

        void erase() {
            if (refused) {
                left.addAll(addresses());
            }
            exists = false;
            home = null;
            flags.clear();
        }
    }

    static String target(String address) {
        return address.startsWith("Person") ? address : Sha256.hex(address);
    }

    Stream<Human> existing() {
        return people.stream().filter(human -> human.exists);
    }

    /** The identities that may not be sent as members. */
    Set<String> barred() {
        Set<String> addresses = new HashSet<>(listed);
        people.stream().filter(human -> human.refused).forEach(human -> addresses.addAll(human.left));
        existing()
                .filter(human -> human.refused
                        || human.flags.contains(suppressedBy)
                        || human.flags.contains("list")
                        || listed.contains(human.email)
                        || listed.contains(human.phone))
                .forEach(human -> addresses.addAll(human.addresses()));
        return addresses.stream().map(RefusalOracle::target).collect(Collectors.toSet());
    }

    Set<String> realized(String audienceFlag) {
        Set<String> barred = barred();
        return existing()
                .filter(human -> human.flags.contains(audienceFlag))
                .flatMap(human -> human.addresses().stream())
                .map(RefusalOracle::target)
                .filter(target -> !barred.contains(target))
                .collect(Collectors.toSet());
    }
}
