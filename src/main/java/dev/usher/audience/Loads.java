package dev.usher.audience;

import dev.usher.db.Tx;
import dev.usher.json.Json;
import dev.usher.pql.Reads;
import dev.usher.profile.Lookups;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * The imports that have yet to take full effect, and the dotted profile paths that each may write. An import's entries
 * go through the journal's table even beside Kafka, so a position in that table says when the last has been applied.
 */
public final class Loads {
    /** In place of a path: any field of a profile. */
    public static final String ANY_FIELD = "*";
    /** In place of a path: events. */
    public static final String EVENTS = "xEvent";
    /** In place of a path: the rows that rules read through relationships. */
    public static final String LOOKUP_ROWS = "*" + Lookups.SUFFIX;

    private static final String UNAPPLIED =
            "last_position >= coalesce((SELECT min(position) FROM journal), last_position + 1)";

    private Loads() {}

    /** Whether an import may still change what this audience's own rule reads. {@code inSegment} is not followed. */
    public static boolean affect(Tx tx, Audience audience) {
        Reads reads = audience.rule().reads();
        return paths(tx, "running OR " + UNAPPLIED).stream().anyMatch(path -> isRead(path, reads));
    }

    private static boolean isRead(String written, Reads reads) {
        return switch (written) {
            case EVENTS -> reads.events();
            case ANY_FIELD -> !reads.profileRoots().isEmpty();
            case LOOKUP_ROWS ->
                reads.profileFields().stream().anyMatch(read -> read.contains(Lookups.SUFFIX))
                        || reads.eventFields().stream().anyMatch(read -> read.contains(Lookups.SUFFIX));
            default ->
                reads.profileRoots().contains("*")
                        || reads.profileFields().stream()
                                .anyMatch(read -> isWithin(read, written)
                                        || isWithin(written, read)
                                        || isWithin(read, written + Lookups.SUFFIX));
        };
    }

    private static boolean isWithin(String path, String outer) {
        return path.equals(outer) || path.startsWith(outer + ".");
    }

    private static List<String> paths(Tx tx, String condition, Object... arguments) {
        return tx
                .list(
                        "SELECT paths FROM import_load WHERE " + condition,
                        row -> Json.readList(row.text("paths"), String.class),
                        arguments)
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    public static void begin(Tx tx, String importId, Set<String> paths) {
        wrote(tx, importId, paths);
        tx.update("UPDATE import_load SET running = TRUE WHERE import_id = ?", importId);
    }

    /** Follows the entries, in their transaction. Paths add up, since a mapping set may be edited meanwhile. */
    public static void wrote(Tx tx, String importId, Set<String> paths) {
        Set<String> all = new TreeSet<>(paths);
        all.addAll(paths(tx, "import_id = ?", importId));
        tx.update("""
                INSERT INTO import_load (import_id, paths, running, last_position)
                VALUES (?, ?, FALSE, (SELECT coalesce(max(position), 0) FROM journal))
                ON CONFLICT (import_id) DO UPDATE SET paths = excluded.paths, last_position = excluded.last_position""", importId, all);
    }

    /** Whether all that the import has written so far has taken effect. */
    public static boolean isApplied(Tx tx, String importId) {
        return tx.number("SELECT count(*) FROM import_load WHERE import_id = ? AND " + UNAPPLIED, importId) == 0;
    }

    /** The import writes no more, and counts until what it wrote has been applied. */
    public static void end(Tx tx, String importId) {
        tx.update("UPDATE import_load SET running = FALSE WHERE import_id = ?", importId);
        expire(tx);
    }

    public static void expire(Tx tx) {
        tx.update("DELETE FROM import_load WHERE NOT running AND NOT " + UNAPPLIED);
    }
}
