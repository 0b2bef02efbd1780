package dev.usher.activation;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.audience.Membership;
import dev.usher.delivery.Item;
import dev.usher.json.Instants;
import dev.usher.json.Json;
import dev.usher.xdm.Identity;
import dev.usher.xdm.IdentityMap;
import dev.usher.xdm.Sha256;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Compares a standing with what was told. An exit is never held back, and names only identities that the destination
 * was told of. A member is sent with all of its identities and attributes.
 *
 * @param creating audiences that the partner has yet to create
 */
record Differ(Set<String> creating, ObjectNode noAttributes, Instant now) {
    private static final int DIGEST_LENGTH = 20;

    /**
     * @param own a row for each of the profile's present identities, in their order
     * @param departed rows of identities that it had, and that no other profile has taken
     */
    Update update(Standing standing, List<Told> own, List<Told> departed) {
        List<Item> items = new ArrayList<>();
        List<Told> told = new ArrayList<>();
        departed.stream()
                .collect(Collectors.groupingBy(Told::maybeIn, LinkedHashMap::new, Collectors.toList()))
                .forEach((exits, rows) -> {
                    items.addAll(items(Standing.gone(standing.profileId()), rows, Set.of(), exits));
                    rows.forEach(row -> told.add(row.exiting(exits)));
                });

        Set<String> exits = new TreeSet<>();
        own.forEach(row -> exits.addAll(row.maybeIn()));
        exits.removeAll(standing.memberOf());
        String digest = Sha256.hex(
                        standing.targets() + standing.shape().attributes().toString())
                .substring(0, DIGEST_LENGTH);
        Set<String> entries = standing.shape().lacking() != null
                ? Set.of()
                : Told.keep(
                        standing.memberOf(),
                        id -> !creating.contains(id)
                                && own.stream()
                                        .anyMatch(row -> !row.memberOf().contains(id)
                                                || !row.digest().equals(digest)));

        items.addAll(items(
                standing,
                own.stream()
                        .filter(row -> !entries.isEmpty() || !Collections.disjoint(row.maybeIn(), exits))
                        .toList(),
                entries,
                exits));
        Set<String> namespacesLed = new HashSet<>();
        own.forEach(row -> told.add(
                entries.isEmpty()
                        ? row.exiting(exits)
                        : row.exiting(exits)
                                .entering(
                                        entries,
                                        digest,
                                        namespacesLed.add(row.target().namespace()))));
        return new Update(items, !exits.isEmpty() || !departed.isEmpty(), told, held(standing));
    }

    private @Nullable String held(Standing standing) {
        if (standing.memberOf().isEmpty()) {
            return null;
        }
        return Collections.disjoint(standing.memberOf(), creating)
                ? standing.shape().lacking()
                : "Its audience has yet to be created at the partner.";
    }

    /**
     * Many templates print only a namespace's first identity. So that an exit reaches all who were sent in, an identity
     * that once came first, as in a profile since merged into this one, exits in an item of its own.
     */
    private List<Item> items(Standing standing, List<Told> rows, Set<String> entries, Set<String> exits) {
        if (rows.isEmpty()) {
            return List.of();
        }
        Map<String, Identity> firsts = new LinkedHashMap<>();
        rows.forEach(row -> firsts.putIfAbsent(row.target().namespace(), row.target()));
        List<Identity> apart = exits.isEmpty()
                ? List.of()
                : rows.stream()
                        .filter(row -> row.led() && !firsts.containsValue(row.target()))
                        .map(Told::target)
                        .toList();
        List<Item> items = new ArrayList<>();
        items.add(item(
                standing,
                rows.stream()
                        .map(Told::target)
                        .filter(target -> !entries.isEmpty() || !apart.contains(target))
                        .toList(),
                entries,
                exits));
        for (Identity identity : apart) {
            Map<String, Identity> leading = new LinkedHashMap<>(firsts);
            leading.put(identity.namespace(), identity);
            items.add(item(standing, List.copyOf(leading.values()), Set.of(), exits));
        }
        return items;
    }

    private Item item(Standing standing, List<Identity> identities, Set<String> entries, Set<String> exits) {
        ObjectNode profile = Json.object();
        profile.set(IdentityMap.FIELD, IdentityMap.write(identities, code -> code));
        ObjectNode audiences = profile.putObject("segmentMembership").putObject("ups");
        List<String> ids = Stream.concat(entries.stream(), exits.stream()).toList();
        // A device that has passed to someone who was never a member exits without that person's attributes.
        boolean wasMember = false;
        for (String id : ids) {
            Membership membership = standing.memberships().get(id);
            boolean known = membership != null && membership.status() != Membership.Status.OUTSIDE;
            wasMember |= known;
            Instant at = membership != null && known && membership.isMember() == entries.contains(id)
                    ? membership.changedAt()
                    : now.truncatedTo(ChronoUnit.MILLIS);
            audiences
                    .putObject(id)
                    .put("lastQualificationTime", Instants.write(at))
                    .put("status", entries.contains(id) ? "realized" : "exited");
        }
        profile.set("attributes", wasMember ? standing.shape().attributes() : noAttributes);
        return new Item(String.valueOf(standing.profileId()), identities, ids, profile);
    }
}
