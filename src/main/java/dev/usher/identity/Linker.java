package dev.usher.identity;

import dev.usher.identity.Graph.Link;
import dev.usher.identity.Graph.Note;
import dev.usher.xdm.Identity;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The linking rules. An event links every pair of its identities. Where that would put two ids of a unique namespace
 * in one graph, the link of an address to its hash stands, then the newest event's links, then those between higher
 * priorities, then newer ones; the rest go.
 */
final class Linker {
    static final int MAX_IDENTITIES = 50;

    /** Stored notes are recognised by it. */
    static final String SHARED = "A shared device follows the last sign-in.";

    private final Function<Identity, Namespace> namespaces;
    private final LongSupplier newProfileId;

    /** Identities that appeared together. */
    record Sighting(List<Identity> identities, Instant at, String evidence) {}

    Linker(Function<Identity, Namespace> namespaces, LongSupplier newProfileId) {
        this.namespaces = namespaces;
        this.newProfileId = newProfileId;
    }

    /** The first of those with the highest priority. */
    Identity lead(List<Identity> identities) {
        return Collections.min(identities, Comparator.comparingInt(this::priority));
    }

    /**
     * The graphs that replace {@code known}.
     *
     * @param known the graphs that hold any of the sighting's identities, oldest first
     */
    List<Graph> link(List<Graph> known, Sighting sighting) {
        if (known.isEmpty() && sighting.identities().size() <= 2 && !sharesNamespace(sighting.identities())) {
            return List.of(new Graph(newProfileId.getAsLong(), sighting.identities(), firstLinks(sighting), List.of()));
        }
        Set<Identity> identities = new LinkedHashSet<>();
        known.forEach(graph -> identities.addAll(graph.identities()));
        identities.addAll(sighting.identities());
        List<Link> links = ranked(withSighting(known, sighting), sighting);
        Map<Identity, List<Note>> notes = new HashMap<>();
        BiConsumer<Identity, String> note = (about, message) -> notes.computeIfAbsent(about, key -> new ArrayList<>())
                .add(new Note(sighting.at(), sighting.evidence(), message));

        List<Link> shared = new ArrayList<>();
        List<List<Identity>> groups = group(identities, links, note, shared);
        for (var full = overfull(groups); full.isPresent(); full = overfull(groups)) {
            evict(full.get(), links, sighting, note);
            groups = group(identities, links, note, shared);
        }
        return groups.stream()
                .map(members -> graphOf(members, links, known, notes, shared))
                .toList();
    }

    private static boolean sharesNamespace(List<Identity> pair) {
        return pair.size() == 2 && pair.get(0).namespace().equals(pair.get(1).namespace());
    }

    /** Of a new viewer with one id or two, which no rule can keep apart. */
    private static List<Link> firstLinks(Sighting sighting) {
        List<Identity> seen = sighting.identities();
        return seen.size() == 1
                ? List.of()
                : List.of(new Link(seen.get(0), seen.get(1), sighting.at(), sighting.evidence()));
    }

    private static Collection<Link> withSighting(List<Graph> known, Sighting sighting) {
        Map<Set<Identity>, Link> links = new LinkedHashMap<>();
        known.forEach(graph ->
                graph.links().forEach(link -> links.merge(Set.of(link.first(), link.second()), link, Link::later)));
        List<Identity> seen = sighting.identities();
        for (int i = 0; i < seen.size(); i++) {
            for (Identity other : seen.subList(i + 1, seen.size())) {
                Link link = new Link(seen.get(i), other, sighting.at(), sighting.evidence());
                // A late event does not make a link younger.
                links.merge(Set.of(link.first(), other), link, Link::later);
            }
        }
        return links.values();
    }

    private List<Link> ranked(Collection<Link> links, Sighting sighting) {
        List<Link> ranked = new ArrayList<>(links);
        if (ranked.size() > 1) {
            Predicate<Link> justSeen = link -> sighting.identities().contains(link.first())
                    && sighting.identities().contains(link.second());
            Link newest = Collections.max(links, Comparator.comparing(Link::at).thenComparing(justSeen::test));
            Predicate<Link> ofNewest = link -> link.at().equals(newest.at())
                    && link.evidence().equals(newest.evidence())
                    && justSeen.test(link) == justSeen.test(newest);
            List<Link> ofTwins = ranked.stream()
                    .filter(link -> Canon.areTwins(link.first(), link.second()))
                    .toList();
            ranked.sort(Comparator.<Link, Boolean>comparing(link -> !ofTwins.contains(link))
                    .thenComparing(link -> !ofNewest.test(link))
                    .thenComparingInt(link -> priority(link.first()) + priority(link.second()))
                    .thenComparing(Link::at, Comparator.reverseOrder()));
        }
        return ranked;
    }

    /** Removes from {@code links} those that break uniqueness, and adds to {@code shared} those of an address with an account. */
    private List<List<Identity>> group(
            Set<Identity> identities, List<Link> links, BiConsumer<Identity, String> note, List<Link> shared) {
        Groups groups = new Groups(identities, namespaces);
        for (Iterator<Link> ranked = links.iterator(); ranked.hasNext(); ) {
            Link link = ranked.next();
            groups.join(link).ifPresent(unique -> {
                ranked.remove();
                if (!IdForm.of(unique).isAddress()
                        && ends(link).anyMatch(end -> code(end).equals(unique))
                        && ends(link).anyMatch(end -> IdForm.of(end).isAddress())) {
                    shared.add(link);
                }
                String message = "A link between " + code(link.first()) + " and " + code(link.second())
                        + " was dropped, as it would put two " + unique + " ids in one profile and " + unique
                        + " is unique. " + SHARED;
                note.accept(link.first(), message);
                note.accept(link.second(), message);
            });
        }
        return groups.all();
    }

    private static Optional<List<Identity>> overfull(List<List<Identity>> groups) {
        return groups.stream()
                .filter(members -> members.size() > MAX_IDENTITIES)
                .findFirst();
    }

    /** Cookies go first, then devices, then the rest; within a type, the one linked longest ago. */
    private void evict(List<Identity> members, List<Link> links, Sighting sighting, BiConsumer<Identity, String> note) {
        Map<Identity, Instant> lastLinked = new HashMap<>();
        for (Link link : links) {
            ends(link).forEach(end -> lastLinked.merge(end, link.at(), (a, b) -> a.isAfter(b) ? a : b));
        }
        Identity evicted = Collections.min(
                members,
                Comparator.<Identity, Boolean>comparing(sighting.identities()::contains)
                        .thenComparingInt(
                                identity -> namespaces.apply(identity).idType().evictionOrder())
                        .thenComparing(identity -> lastLinked.getOrDefault(identity, Instant.EPOCH))
                        .thenComparing(Xid::of));
        links.removeIf(link -> link.first().equals(evicted) || link.second().equals(evicted));
        String message = "A profile passed the limit of " + MAX_IDENTITIES + " identities, so its oldest "
                + code(evicted) + " was unlinked.";
        note.accept(evicted, message);
        note.accept(lead(members), message);
    }

    /** A profile's id and notes stay with its lead identity. Of merged profiles, the oldest id lives on. */
    private Graph graphOf(
            List<Identity> members,
            List<Link> links,
            List<Graph> known,
            Map<Identity, List<Note>> notes,
            List<Link> shared) {
        Set<Identity> inside = Set.copyOf(members);
        List<Graph> inherited = known.stream()
                .filter(graph -> inside.contains(lead(graph.identities())))
                .toList();
        List<Note> allNotes = new ArrayList<>();
        inherited.forEach(graph -> allNotes.addAll(graph.notes()));
        members.forEach(member -> allNotes.addAll(notes.getOrDefault(member, List.of())));
        long id = inherited.isEmpty()
                ? newProfileId.getAsLong()
                : inherited.get(0).profileId();
        return new Graph(
                        id,
                        members,
                        links.stream()
                                .filter(link -> inside.contains(link.first()))
                                .toList(),
                        List.of(),
                        Stream.concat(
                                        known.stream()
                                                .flatMap(graph -> graph.shared().stream()
                                                        .filter(address ->
                                                                inherited.contains(graph) || inside.contains(address))),
                                        shared.stream()
                                                .filter(link -> ends(link).anyMatch(inside::contains))
                                                .flatMap(Linker::ends)
                                                .filter(end -> IdForm.of(end).isAddress()))
                                .distinct()
                                .toList())
                .noting(allNotes);
    }

    private static Stream<Identity> ends(Link link) {
        return Stream.of(link.first(), link.second());
    }

    private int priority(Identity identity) {
        return namespaces.apply(identity).priority();
    }

    private String code(Identity identity) {
        return namespaces.apply(identity).code();
    }
}
