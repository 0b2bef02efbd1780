package dev.usher.dataset;

import dev.usher.json.BadInput;
import dev.usher.json.Json;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sqlite.ProgressHandler;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteConnection;
import org.sqlite.SQLiteLimits;

/** A temporary SQLite database for one query. It holds copies of dataset rows and nothing else, and is gone once closed. */
final class Scratch implements AutoCloseable {
    private static final int MAX_COLUMNS = 200;
    private static final int MAX_VALUE_BYTES = 256 * 1024;
    private static final long MAX_RESULT_CHARS = 8L * 1024 * 1024;
    private static final Pattern COLUMN = Pattern.compile("[\\p{L}\\p{N}_ @-]{1,128}");

    private final SQLiteConnection connection;
    private final Set<String> allColumns = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);

    Scratch() throws SQLException {
        SQLiteConfig config = new SQLiteConfig();
        config.setJournalMode(SQLiteConfig.JournalMode.OFF);
        config.setTempStore(SQLiteConfig.TempStore.FILE);
        config.setCacheSize(-8_000);
        config.enableLoadExtension(false);
        connection = (SQLiteConnection) config.createConnection("jdbc:sqlite:");
        connection.setAutoCommit(false);
    }

    /** Each top-level field becomes a column; what is nested stays JSON. */
    void addTable(String name, Stream<String> declaredColumns, Iterator<List<Rows.Stored>> pages) throws SQLException {
        Set<String> seen = declaredColumns.collect(Collectors.toCollection(LinkedHashSet::new));
        execute("CREATE TABLE \"rows of " + name + "\" (body TEXT)");
        try (PreparedStatement insert =
                connection.prepareStatement("INSERT INTO \"rows of " + name + "\" VALUES (?)")) {
            while (pages.hasNext()) {
                for (Rows.Stored row : pages.next()) {
                    if (seen.size() < MAX_COLUMNS) {
                        Json.read(row.body()).fieldNames().forEachRemaining(seen::add);
                    }
                    insert.setString(1, row.body());
                    insert.addBatch();
                }
                insert.executeBatch();
            }
        }
        allColumns.addAll(seen);
        execute("CREATE VIEW \"" + name + "\" AS SELECT "
                + seen.stream()
                        .filter(COLUMN.asMatchPredicate())
                        .limit(MAX_COLUMNS)
                        .map(Scratch::column)
                        .collect(Collectors.joining(", "))
                + " FROM \"rows of " + name + "\"");
    }

    /** Timestamps are given one length, so that they sort as text. */
    private static String column(String name) {
        String value = "json_extract(body, '$.\"" + name + "\"')";
        return (name.equals("timestamp") ? "strftime('%Y-%m-%dT%H:%M:%fZ', " + value + ")" : value) + " AS \"" + name
                + "\"";
    }

    boolean hasColumn(String name) {
        return allColumns.contains(name);
    }

    /** Locks the database, and runs one statement in it. */
    Queries.Result select(String sql, int maxRows, long deadlineNanos, List<String> warnings) throws SQLException {
        connection.setAutoCommit(true);
        execute("PRAGMA query_only = ON");
        connection.setLimit(SQLiteLimits.SQLITE_LIMIT_ATTACHED, 0);
        connection.setLimit(SQLiteLimits.SQLITE_LIMIT_LENGTH, MAX_VALUE_BYTES);
        connection.setLimit(SQLiteLimits.SQLITE_LIMIT_COLUMN, MAX_COLUMNS + 50);
        connection.setLimit(SQLiteLimits.SQLITE_LIMIT_LIKE_PATTERN_LENGTH, 1000);
        ProgressHandler.setHandler(connection, 100, new ProgressHandler() {
            @Override
            protected int progress() {
                return System.nanoTime() > deadlineNanos ? 1 : 0;
            }
        });
        try (PreparedStatement statement = connection.prepareStatement(sql);
                ResultSet results = statement.executeQuery()) {
            List<String> columns = new ArrayList<>();
            for (int i = 1; i <= results.getMetaData().getColumnCount(); i++) {
                columns.add(results.getMetaData().getColumnLabel(i));
            }
            List<List<@Nullable Object>> rows = new ArrayList<>();
            for (long chars = 0; results.next(); ) {
                if (rows.size() == maxRows || chars > MAX_RESULT_CHARS) {
                    warnings.add("Only the first " + rows.size()
                            + " rows of the result are shown. Narrow the query, or use OFFSET.");
                    break;
                }
                List<@Nullable Object> row = new ArrayList<>();
                for (int i = 1; i <= columns.size(); i++) {
                    Object value = results.getObject(i) instanceof byte[] bytes
                            ? HexFormat.of().formatHex(bytes)
                            : results.getObject(i);
                    chars += String.valueOf(value).length();
                    row.add(value);
                }
                if (chars > 2 * MAX_RESULT_CHARS) {
                    throw new BadInput("sql", "gives a row that is too large to show");
                }
                rows.add(row);
            }
            return new Queries.Result(columns, rows, warnings);
        }
    }

    private void execute(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }
}
