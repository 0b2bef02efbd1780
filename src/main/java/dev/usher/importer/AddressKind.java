package dev.usher.importer;

import dev.usher.identity.IdForm;
import java.util.List;

/**
 * What a column of a do-not-contact file holds.
 *
 * @param namespaces all that its values are listed under; empty if each value's shape decides
 */
record AddressKind(List<String> namespaces) {
    static final AddressKind EMAIL = in("Email");
    static final AddressKind PHONE = in("Phone");
    static final AddressKind ADVERTISING = new AddressKind(List.of("IDFA", "GAID", "WAID"));
    static final AddressKind ANY = new AddressKind(List.of());
    private static final String HASHED_EMAIL = "Email_LC_SHA256";
    private static final String HASHED_PHONE = "Phone_SHA256";

    static AddressKind in(String namespace) {
        return switch (IdForm.of(namespace)) {
            case HASHED_EMAIL -> EMAIL;
            case HASHED_PHONE -> PHONE;
            default -> new AddressKind(List.of(namespace));
        };
    }

    /** Whether it is emails or phone numbers, as opposed to ids, in which any character may count. */
    boolean isContact() {
        return namespaces.stream().allMatch(code -> IdForm.of(code).isAddress());
    }

    /**
     * Empty if such a value is no address. A hash or a UUID does not show what it stands for, and matches no one where
     * it does not belong, so it goes under every namespace that it could be in.
     */
    List<String> namespacesOf(Shape shape) {
        if (shape == Shape.SHA256 && isContact()) {
            return namespaces.isEmpty()
                    ? List.of(HASHED_EMAIL, HASHED_PHONE)
                    : List.of(IdForm.of(namespaces.get(0)) == IdForm.EMAIL ? HASHED_EMAIL : HASHED_PHONE);
        } else if (!namespaces.isEmpty()) {
            return namespaces;
        }
        return switch (shape) {
            case EMAIL -> EMAIL.namespaces;
            case PHONE, DIGITS -> PHONE.namespaces;
            case UUID -> ADVERTISING.namespaces;
            case ECID -> List.of("ECID");
            default -> List.of();
        };
    }
}
