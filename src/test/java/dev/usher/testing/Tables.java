package dev.usher.testing;

import java.util.List;
import org.jdbi.v3.core.Jdbi;

/** Looks for text in every table of a server on SQLite. */
public final class Tables {
    private Tables() {}

    /** The tables in which any row contains the text. */
    public static List<String> holding(TestUsher usher, String text) {
        return Jdbi.create("jdbc:sqlite:" + usher.folder().resolve("usher.db"))
                .withHandle(
                        handle -> handle
                                .createQuery("SELECT name FROM sqlite_master WHERE type = 'table'")
                                .mapTo(String.class)
                                .list()
                                .stream()
                                .filter(table -> handle.createQuery("SELECT * FROM " + table)
                                        .mapToMap()
                                        .list()
                                        .toString()
                                        .contains(text))
                                .toList());
    }
}
