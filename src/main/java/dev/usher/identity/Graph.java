package dev.usher.identity;

import dev.usher.xdm.Identity;
import java.time.Instant;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The identities of one profile, oldest first, and why they belong together.
 *
 * @param notes the latest identities and links that were refused, which name no one else's id
 */
public record Graph(long profileId, List<Identity> identities, List<Link> links, List<Note> notes) {
    private static final int MAX_NOTES = 20;

    /** @param evidence the id of the latest event that carried both identities, or the dataset of such a record */
    public record Link(Identity first, Identity second, Instant at, String evidence) {}

    public record Note(Instant at, String evidence, String message) {}

    public List<String> keys() {
        return identities.stream().map(Identity::key).toList();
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
                        .toList());
    }
}
