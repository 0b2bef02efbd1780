package dev.usher.activation;

import dev.usher.db.Tx;
import dev.usher.destination.Destination;
import dev.usher.destination.Filing;
import java.util.HashSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** Words for the people who stay at a destination that Usher will no longer tell of their exits. */
record LeftBehind(Activation old, Destination destination) {
    static String warning(long people, String where, String remedy) {
        return "People who remain " + where + ": " + people + ". Usher will not tell it when they leave or opt out. "
                + remedy;
    }

    Optional<String> byEdit(Tx tx, Settings next, boolean sendExits, boolean moveMembers) {
        Filing filing = destination.filing();
        boolean newEndpoint = filing.urlFields().stream()
                .anyMatch(field -> !old.settings()
                        .customerData()
                        .path(field)
                        .equals(next.customerData().path(field)));
        if (newEndpoint && !(moveMembers && sendExits)) {
            return of(
                    tx,
                    old.audiencesByPlace().keySet(),
                    "at the old endpoint",
                    "To have them removed there, change the endpoint back, and then change it again with \"moveMembers\": true.");
        }
        if (sendExits) {
            return Optional.empty();
        }
        Set<String> dropped = new HashSet<>(old.audiencesByPlace().keySet());
        old.links().stream()
                .filter(link -> next.audienceIds().contains(link.audienceId())
                        && Objects.equals(
                                next.aliases().get(link.audienceId()),
                                old.settings().aliases().get(link.audienceId())))
                .forEach(link -> dropped.remove(link.placeId()));
        return of(tx, dropped, "at the destination, as sendExits was false", "Remove them there.");
    }

    /** In the destination's own document, of which only the present version is kept. */
    Optional<String> byNewUrl(Tx tx) {
        return of(
                tx,
                old.audiencesByPlace().keySet(),
                "at the old endpoint",
                "To have them removed there, change the URL back, activate a copy of the destination with the new one, and delete this activation with sendExits.");
    }

    private Optional<String> of(Tx tx, Set<String> places, String where, String remedy) {
        long people = places.isEmpty() || !destination.filing().namesPeople()
                ? 0
                : new Ledger(old.id()).countPeople(tx, places);
        return Optional.of(warning(people, where, remedy)).filter(any -> people > 0);
    }
}
