package dev.usher.db;

import java.util.Collections;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An {@code INSERT} of one row, which can be spelt for many: both databases take those faster than one by one. */
record Insert(String into, String row, String onConflict) {
    static final int ROWS = 50;
    /** One that updates is left alone, since PostgreSQL refuses to update a row twice in one statement. */
    private static final Pattern PLAIN =
            Pattern.compile("INSERT (INTO \\w+ \\([^)]*\\))\\s+VALUES (\\([?, ]+\\))( ON CONFLICT DO NOTHING|)");

    static Optional<Insert> in(String sql) {
        Matcher parts = PLAIN.matcher(sql);
        return parts.matches()
                ? Optional.of(new Insert(parts.group(1), parts.group(2), parts.group(3)))
                : Optional.empty();
    }

    /** For {@link #ROWS} rows. */
    String sql(Dialect dialect) {
        // A failure rolls the transaction back, so SQLite need not copy each page in order to undo one statement.
        return (dialect == Dialect.SQLITE ? "INSERT OR FAIL " : "INSERT ") + into + " VALUES "
                + String.join(", ", Collections.nCopies(ROWS, row)) + onConflict;
    }
}
