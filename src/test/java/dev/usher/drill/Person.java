package dev.usher.drill;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.testing.Site;
import dev.usher.testing.Untidy;
import dev.usher.xdm.Sha256;
import java.util.List;
import java.util.Optional;
import java.util.Random;

/**
 * Who a viewer is, in canonical forms that their events never keep to.
 *
 * @param home an attribute that destinations get as an email: the household's, or a housemate's own
 */
record Person(String crmId, String email, String phone, Optional<String> home, boolean suppressed) {
    private static final int HOUSEHOLD = 4;

    static Person draw(int number, Random random) {
        int first = number - number % HOUSEHOLD;
        String home = first % (2 * HOUSEHOLD) == 0 ? "home" + first + "@example.com" : email(first);
        return new Person(
                "person" + number,
                email(number),
                "+1202555%04d".formatted(number),
                Optional.of(home).filter(any -> random.nextBoolean()),
                random.nextInt(10) == 0);
    }

    private static String email(int number) {
        return "viewer" + number + "@example.com";
    }

    /** Spelt anew each time. */
    List<String> ids(Random random) {
        return List.of("CRMID:" + crmId, Untidy.email(email, random), Untidy.phone(phone, random));
    }

    /** What a CRM would send of them, under any one of their ids. */
    Optional<ObjectNode> record(Random random) {
        List<String> ids = ids(random);
        ObjectNode record = Site.identified(ids.get(random.nextInt(ids.size()))).put("excluded", suppressed);
        home.ifPresent(address -> record.put("home", Untidy.text(address, random)));
        return Optional.of(record).filter(any -> suppressed || home.isPresent());
    }

    /** Their own identities, as the destination knows them. */
    List<String> targets() {
        return List.of("crmid:" + crmId, emailTarget(email), "phone_sha256_e.164:" + Sha256.hex(phone));
    }

    Optional<String> homeTarget() {
        return home.map(Person::emailTarget);
    }

    private static String emailTarget(String address) {
        return "email_lc_sha256:" + Sha256.hex(address);
    }
}
