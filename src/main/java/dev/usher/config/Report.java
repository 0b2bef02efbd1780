package dev.usher.config;

import dev.usher.json.Json;
import java.util.ArrayList;
import java.util.List;

/**
 * What applying a folder changed, or would change.
 *
 * @param unchanged how many files the server matched already
 * @param leftAlone what the server has and the folder does not
 */
public record Report(
        boolean dryRun, List<Change> changes, int unchanged, List<Thing> leftAlone, List<String> warnings) {
    public record Thing(String kind, String name) {}

    /** @param difference empty for a new thing */
    public record Change(String kind, String name, String file, boolean isNew, List<String> difference) {}

    public List<String> lines() {
        List<String> lines = new ArrayList<>();
        for (Change change : changes) {
            lines.add((change.isNew ? "create " : "update ") + change.kind + " " + Json.write(change.name) + " ("
                    + change.file + ")");
            change.difference.forEach(line -> lines.add("    " + line));
        }
        leftAlone.forEach(
                thing -> lines.add("not in the folder, left alone: " + thing.kind + " " + Json.write(thing.name)));
        warnings.forEach(warning -> lines.add("warning: " + warning));
        long created = changes.stream().filter(Change::isNew).count();
        lines.add((dryRun
                        ? "Dry run. To create: %d. To update: %d. Unchanged: %d."
                        : "Created: %d. Updated: %d. Unchanged: %d.")
                .formatted(created, changes.size() - created, unchanged));
        return lines.stream().map(Report::printable).toList();
    }

    /** On one line, and with nothing that a terminal would obey. */
    static String printable(String text) {
        return text.replaceAll("\\p{Cc}", " ");
    }
}
