package dev.usher.console.deliveries;

import dev.usher.audience.Audience;
import dev.usher.audience.Audiences;
import dev.usher.console.Lookup;
import dev.usher.delivery.Item;
import java.util.List;

/**
 * One profile in a delivery, and what the destination is told of it.
 *
 * @param profileId as it was then; the profile may since have been merged or erased
 */
record Carried(String profileId, List<Lookup.Shown> identities, List<Change> changes) {
    /** @param status {@code realized} or {@code exited} */
    record Change(String audienceId, String audienceName, String status) {}

    static Carried of(Item item, Lookup lookup, Audiences audiences) {
        return new Carried(
                item.subject(),
                lookup.shown(item.identities()),
                item.content()
                        .at("/segmentMembership/ups")
                        .propertyStream()
                        .map(entry -> new Change(
                                entry.getKey(),
                                audiences
                                        .find(entry.getKey())
                                        .map(Audience::name)
                                        .orElse("A deleted audience"),
                                entry.getValue().path("status").asText()))
                        .toList());
    }
}
