package dev.usher.db;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Keeps what this node holds in memory in step with what other nodes write. A transaction that changes a mirrored table
 * raises that table's version, and a node that sees a new version loads again. Changed only by whoever has the turn.
 */
final class Mirrors {
    private static final Pattern CHANGE = Pattern.compile("\\s*(?:INSERT INTO|UPDATE|DELETE FROM)\\s+(\\w+)");

    private final List<Mirror> mirrors = new CopyOnWriteArrayList<>();
    private volatile Map<String, Long> known = Map.of();

    private record Mirror(Set<String> tables, Consumer<Tx> load) {}

    void add(Set<String> tables, Consumer<Tx> load) {
        mirrors.add(new Mirror(tables, load));
    }

    boolean isBehind(Tx tx) {
        return !versions(tx).equals(known);
    }

    /** Loads in the order the mirrors were added, so that each finds those it builds on up to date. */
    void catchUp(Tx tx) {
        Map<String, Long> stored = versions(tx);
        if (!stored.equals(known)) {
            mirrors.stream()
                    .filter(mirror -> mirror.tables().stream()
                            .anyMatch(table -> !Objects.equals(stored.get(table), known.get(table))))
                    .forEach(mirror -> mirror.load().accept(tx));
            known = stored;
        }
    }

    /** This node's own memory follows by the transaction's {@link Tx#afterCommit} actions. */
    void announce(Tx tx) {
        Set<String> changed = tx.statements().stream()
                .map(CHANGE::matcher)
                .filter(Matcher::lookingAt)
                .map(match -> match.group(1))
                .filter(table ->
                        mirrors.stream().anyMatch(mirror -> mirror.tables().contains(table)))
                .collect(Collectors.toSet());
        if (!changed.isEmpty()) {
            tx.batch(
                    "INSERT INTO table_version (name, version) VALUES (?, 1) ON CONFLICT (name) DO UPDATE SET version = table_version.version + 1",
                    changed,
                    table -> Tx.row(table));
            Map<String, Long> raised = versions(tx);
            tx.afterCommit(() -> known = raised);
        }
    }

    private static Map<String, Long> versions(Tx tx) {
        Map<String, Long> versions = new HashMap<>();
        tx.each("SELECT * FROM table_version", row -> versions.put(row.text("name"), row.number("version")));
        return versions;
    }
}
