package dev.usher.identity;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.xdm.Identity;
import java.util.Collection;
import java.util.Collections;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Finds identities in JSON of no dependable shape: any value that is one of the ids, however it is spelt, counts. */
public final class Mentions implements Predicate<JsonNode> {
    private final Canon canon;
    private final Set<String> ids;
    private final Set<String> keys;

    public Mentions(Canon canon, Collection<Identity> identities) {
        this.canon = canon;
        ids = identities.stream()
                .map(identity -> identity.id().toLowerCase(Locale.ROOT))
                .collect(Collectors.toSet());
        keys = Canon.keys(identities.stream()
                .filter(identity -> IdForm.of(identity).isAddress())
                .toList());
    }

    @Override
    public boolean test(JsonNode value) {
        if (value.isContainerNode()) {
            return value.valueStream().anyMatch(this);
        }
        String text = value.asText();
        // A small number is far more likely a count than an id.
        if (!value.isTextual() && text.length() < 5) {
            return false;
        }
        return ids.contains(text.strip().toLowerCase(Locale.ROOT))
                || (!keys.isEmpty()
                        && canon.addressIn(text)
                                .filter(address -> !Collections.disjoint(keys, Canon.keys(address)))
                                .isPresent())
                || (Canon.isDigest(text) && keys.stream().anyMatch(key -> key.endsWith(text.toLowerCase(Locale.ROOT))));
    }
}
