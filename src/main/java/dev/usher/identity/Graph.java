package dev.usher.identity;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.usher.db.ProfileIndex;
import dev.usher.xdm.Identity;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The identities of one profile, oldest first, and why they belong together.
 *
 * @param notes the latest identities and links that were refused, which name no one else's id
 * @param shared emails and phones that another account has given too. One profile holds each, and all of them map to it
 */
public record Graph(
        long profileId,
        List<Identity> identities,
        List<Link> links,
        List<Note> notes,
        @JsonInclude(JsonInclude.Include.NON_EMPTY) List<Identity> shared) {
    private static final int MAX_NOTES = 20;
    private static final int MAX_SHARED = 20;

    public Graph {
        shared = shared == null
                ? List.of()
                : shared.stream().skip(Math.max(0, shared.size() - MAX_SHARED)).toList();
    }

    public Graph(long profileId, List<Identity> identities, List<Link> links, List<Note> notes) {
        this(profileId, identities, links, notes, List.of());
    }

    /** Its identities, and then the shared addresses that another profile holds. */
    public List<Identity> withShared() {
        return shared.isEmpty()
                ? identities
                : Stream.concat(identities.stream(), shared.stream()).distinct().toList();
    }

    /** @param evidence the id of the latest event that carried both identities, or the dataset of such a record */
    public record Link(Identity first, Identity second, Instant at, String evidence) {
        static Link later(Link old, Link fresh) {
            return old.at.isAfter(fresh.at) ? old : fresh;
        }
    }

    public record Note(Instant at, String evidence, String message) {}

    /** The identity under which it holds this address, in any spelling or hashed; the very one if it has that. */
    public Optional<Identity> find(Identity wanted) {
        if (identities.contains(wanted)) {
            return Optional.of(wanted);
        }
        List<String> keys = Canon.keys(wanted);
        return identities.stream()
                .filter(held -> !Collections.disjoint(keys, Canon.keys(held)))
                .findFirst();
    }

    /** Whether someone else has signed in on one of its devices, or it on one of theirs. */
    public boolean hasSharedADevice() {
        return notes.stream().anyMatch(note -> note.message().endsWith(Linker.SHARED));
    }

    Set<ProfileIndex.Key> indexKeys() {
        return Canon.keys(withShared()).stream()
                .map(key -> ProfileIndex.Key.of(key, profileId))
                .collect(Collectors.toSet());
    }

    /** Identities that become one share their links. */
    public Graph respelt(Canon canon) {
        Map<Set<Identity>, Link> distinct = new LinkedHashMap<>();
        for (Link link : links) {
            Link same = new Link(canon.of(link.first()), canon.of(link.second()), link.at(), link.evidence());
            if (!same.first().equals(same.second())) {
                distinct.merge(Set.of(same.first(), same.second()), same, Link::later);
            }
        }
        return new Graph(
                profileId,
                identities.stream().map(canon::of).distinct().toList(),
                List.copyOf(distinct.values()),
                notes,
                shared.stream().map(canon::of).distinct().toList());
    }

    /** A repeated message keeps only its latest occurrence. */
    Graph noting(Collection<Note> more) {
        if (more.isEmpty()) {
            return this;
        }
        Map<String, Note> latest = new LinkedHashMap<>();
        Stream.concat(notes.stream(), more.stream()).forEach(note -> {
            latest.remove(note.message());
            latest.put(note.message(), note);
        });
        return new Graph(
                profileId,
                identities,
                links,
                latest.values().stream()
                        .skip(Math.max(0, latest.size() - MAX_NOTES))
                        .toList(),
                shared);
    }
}
