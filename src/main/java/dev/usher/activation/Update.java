package dev.usher.activation;

import dev.usher.delivery.Item;
import dev.usher.xdm.Identity;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a destination must be told so that it believes one profile's standing.
 *
 * @param told the ledger once the items are on their way
 * @param held why the profile's audiences cannot all be sent yet
 */
record Update(
        List<Item> items,
        boolean hasExit,
        List<Told> told,
        @Nullable String held) {

    Set<Identity> identities() {
        return items.stream().flatMap(item -> item.identities().stream()).collect(Collectors.toSet());
    }
}
