package dev.usher.activation;

import dev.usher.db.Fingerprint;
import dev.usher.db.Tx;
import dev.usher.identity.Canon;
import dev.usher.identity.IdForm;
import dev.usher.identity.Junk;
import dev.usher.identity.Namespaces;
import dev.usher.json.BadInput;
import dev.usher.register.Listings;
import dev.usher.xdm.Identity;
import dev.usher.xdm.IdentityMap;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The do-not-contact list: addresses that no activation may send. It makes no profile, and adds to none. */
public record DoNotContact(Connections connections) {
    private static final Pattern BARE_EMAIL =
            Pattern.compile("(?!['*])[^\"()\\[\\]]+@[\\p{L}\\p{M}\\d._-]+[\\p{L}\\p{M}\\d]");

    /** The canonical form would close the gap and so make another domain, or keep one address of two. */
    private static final Pattern MORE_AFTER_EMAIL =
            Pattern.compile("@[^>@]*[\\p{L}\\d] +[\\p{L}\\d]|@[^@;,]*[;,][^@]*@");

    /** Refuses an address that would bar no one, since the list would seem to hold it. Returns its canonical form. */
    public Identity check(String code, String id, String field) {
        Namespaces namespaces = connections.reader().namespaces();
        if (namespaces.find(code).isEmpty() && IdForm.of(code) == IdForm.CUSTOM) {
            throw new BadInput(field, "is in " + code + ", which is not a known namespace; see /admin/v1/namespaces");
        }
        Identity identity = namespaces.identity(IdentityMap.checkCode(code, field), id);
        Junk.reason(identity.id())
                .map(reason -> "is " + reason)
                .or(() -> namespaces.canon().flaw(identity))
                .or(() -> flawInClear(namespaces.canon(), IdForm.of(code), id))
                .ifPresent(reason -> {
                    throw new BadInput(field, reason);
                });
        return identity;
    }

    /** Also of a clear value in a hashed namespace, whose hash would hide the flaw. */
    private static Optional<String> flawInClear(Canon canon, IdForm form, String given) {
        if (!form.isAddress()) {
            return Optional.empty();
        }
        boolean email = form.clear() == IdForm.EMAIL;
        Identity clear = canon.of(new Identity(email ? "email" : "phone", given));
        if (Canon.isDigest(clear.id())) {
            return Optional.empty();
        }
        return canon.flaw(clear)
                .or(() -> Optional.of("is not an email address alone. Remove the words or marks around it")
                        .filter(any -> email
                                && (!BARE_EMAIL.matcher(clear.id()).matches()
                                        || MORE_AFTER_EMAIL.matcher(given).find())));
    }

    /** Returns how many were not on it before. */
    public int add(Tx tx, Collection<Identity> checked) {
        Instant now = connections.clock().instant();
        List<Identity> added = new Listings(connections.register()).list(tx, checked, now);
        new Marking(connections)
                .mark(
                        tx,
                        List.of(),
                        Canon.keys(added).stream().map(Fingerprint::of).collect(Collectors.toSet()),
                        now);
        new Restores(connections).doubtAddresses(tx, added);
        return added.size();
    }

    /** Returns how many were on it. */
    public int remove(Tx tx, Collection<Identity> checked) {
        Listings.Unlisted removed = new Listings(connections.register()).unlist(tx, checked);
        new Marking(connections)
                .mark(tx, List.of(), removed.fingerprints(), connections.clock().instant());
        return removed.count();
    }
}
