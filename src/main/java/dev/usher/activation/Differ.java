package dev.usher.activation;

import static java.util.Objects.requireNonNull;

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
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Compares a standing with what was told. An exit is never held back, and names only identities that the destination
 * was told of. A member is sent with all of its identities and attributes.
 */
final class Differ {
    private static final int DIGEST_LENGTH = 20;

    private final Map<String, String> audiences;
    private final Set<String> creating;
    private final Set<String> formers;
    private final ObjectNode noAttributes;
    private final Instant now;

    /**
     * One profile's rows.
     *
     * @param own a row for each of its present identities, in their order
     * @param others those of identities that it had and that no other profile has taken, and of old spellings
     * @param kept the places that a row must stay in, for the sake of any member that maps to it
     * @param shared whether several members map to a row
     */
    record Rows(List<Told> own, List<Told> others, Function<Told, Set<String>> kept, Predicate<Told> shared) {
        /** A shared row has the digest of whichever member was sent last, which is no change in the others. */
        boolean areOutdated(String digest) {
            boolean sent = own.stream().anyMatch(row -> row.digest().equals(digest));
            return own.stream()
                    .anyMatch(row -> !row.digest().equals(digest)
                            && !(sent && shared.test(row) && !row.digest().isEmpty()));
        }

        List<Told> all() {
            return others.isEmpty()
                    ? own
                    : Stream.concat(own.stream(), others.stream()).toList();
        }
    }

    Differ(Activation activation, ObjectNode noAttributes, Instant now) {
        this.audiences = activation.audiencesByPlace();
        this.creating = Set.copyOf(
                activation.places(stage -> stage == Activation.Stage.CREATING).values());
        this.formers =
                activation.formers().stream().map(Activation.Former::placeId).collect(Collectors.toSet());
        this.noAttributes = noAttributes;
        this.now = now;
    }

    /** @param following whether its exits from former places have just been tried */
    Update update(Standing standing, Rows rows, boolean following) {
        String digest = digest(standing);
        Set<String> left = new TreeSet<>();
        if (!following) {
            rows.all().forEach(row -> left.addAll(Told.keep(row.maybeIn(), formers::contains)));
        }
        Set<String> exits = new TreeSet<>();
        rows.own().forEach(row -> exits.addAll(exits(rows, row)));
        rows.own().forEach(row -> exits.removeAll(rows.kept().apply(row)));
        boolean outdated = rows.areOutdated(digest);
        Set<String> owed = standing.shape().lacking() != null
                ? Set.of()
                : Told.keep(
                        standing.memberOf(),
                        place -> !creating.contains(place)
                                && (outdated
                                        || rows.own().stream()
                                                .anyMatch(row -> !row.memberOf().contains(place))));
        Set<String> entries = left.isEmpty() && standing.undecided() == null ? owed : Set.of();

        List<Update.Word> words = new ArrayList<>();
        for (String place : left) {
            List<Told> there = rows.all().stream()
                    .filter(row -> row.maybeIn().contains(place))
                    .toList();
            items(discreet(standing, there, digest), there, Set.of(), Set.of(place))
                    .forEach(item -> words.add(new Update.Word(item, place)));
        }
        exitsApart(rows, exits)
                .forEach((places, some) -> items(Standing.gone(standing.profileId()), some, Set.of(), places)
                        .forEach(item -> words.add(new Update.Word(item, ""))));
        boolean hasExit = !exits.isEmpty() || !words.isEmpty();
        List<Told> together = rows.own().stream()
                .filter(row -> !entries.isEmpty() || !Collections.disjoint(row.maybeIn(), exits))
                .toList();
        items(standing.barred() == null ? standing : discreet(standing, together, digest), together, entries, exits)
                .forEach(item -> words.add(new Update.Word(item, "")));

        String held = held(standing);
        Update.Next next = held != null ? Update.Next.HOLD : Update.Next.SETTLE;
        if (!left.isEmpty() && !standing.memberOf().isEmpty()) {
            next = Update.Next.FOLLOW;
        } else if (!entries.equals(owed)) {
            next = Update.Next.AWAIT_EVALUATION;
        }
        return new Update(words, hasExit, !entries.isEmpty(), told(rows, left, entries, digest), next, held);
    }

    private static String digest(Standing standing) {
        return Sha256.hex(standing.targets() + standing.shape().attributes().toString())
                .substring(0, DIGEST_LENGTH);
    }

    private Set<String> exits(Rows rows, Told row) {
        return Told.keep(
                row.maybeIn(),
                place -> !formers.contains(place) && !rows.kept().apply(row).contains(place));
    }

    /** By their places, the exits that cannot be in the profile's one item. */
    private Map<Set<String>, List<Told>> exitsApart(Rows rows, Set<String> common) {
        Map<Set<String>, List<Told>> apart = new LinkedHashMap<>();
        BiConsumer<Told, Set<String>> add = (row, places) -> {
            if (!places.isEmpty()) {
                apart.computeIfAbsent(places, any -> new ArrayList<>()).add(row);
            }
        };
        rows.own().forEach(row -> add.accept(row, Told.keep(exits(rows, row), place -> !common.contains(place))));
        rows.others().forEach(row -> add.accept(row, exits(rows, row)));
        return apart;
    }

    /** Whoever has refused, or is leaving an old endpoint, takes along only attributes that the destination has. */
    private static Standing discreet(Standing standing, List<Told> rows, String digest) {
        return rows.stream().allMatch(row -> row.digest().equals(digest))
                ? standing
                : Standing.gone(standing.profileId());
    }

    /** One that leaves a former place is sent again afterwards, as the partner may take the two places for one. */
    private List<Told> told(Rows rows, Set<String> left, Set<String> entries, String digest) {
        UnaryOperator<Told> exited = row -> left.isEmpty()
                ? row.exiting(exits(rows, row))
                : row.exiting(exits(rows, row)).exiting(left).stale();
        List<Told> told = new ArrayList<>();
        Set<String> namespacesLed = new HashSet<>();
        rows.own().stream()
                .map(exited)
                .forEach(row -> told.add(
                        entries.isEmpty()
                                ? row
                                : row.entering(
                                        entries,
                                        digest,
                                        namespacesLed.add(row.target().namespace()))));
        rows.others().stream().map(exited).forEach(told::add);
        return told;
    }

    /** What a destination that knows nothing of the member would be sent. */
    Item entry(Standing standing) {
        return item(standing, standing.targets(), standing.memberOf(), Set.of());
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
        ObjectNode statuses = profile.putObject("segmentMembership").putObject("ups");
        List<String> ids = new ArrayList<>();
        // A device that has passed to someone who was never a member exits without that person's attributes.
        boolean wasMember = false;
        for (String place : Stream.concat(entries.stream(), exits.stream()).toList()) {
            String id = requireNonNull(audiences.get(place));
            ids.add(id);
            Membership membership = standing.memberships().get(id);
            boolean known = membership != null && membership.status() != Membership.Status.OUTSIDE;
            wasMember |= known;
            Instant at = membership != null && known && membership.isMember() == entries.contains(place)
                    ? membership.changedAt()
                    : now.truncatedTo(ChronoUnit.MILLIS);
            statuses.putObject(id)
                    .put("lastQualificationTime", Instants.write(at))
                    .put("status", entries.contains(place) ? "realized" : "exited");
        }
        profile.set("attributes", wasMember ? standing.shape().attributes() : noAttributes);
        return new Item(String.valueOf(standing.profileId()), identities, ids, profile);
    }
}
