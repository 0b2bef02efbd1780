package dev.usher.db;

import dev.usher.json.BadInput;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import org.jdbi.v3.core.Jdbi;

/** Whole-database copies: from either kind into a SQLite file, and from such a file into PostgreSQL. */
public final class Copies {
    /** About running processes rather than data. */
    private static final Set<String> NOT_COPIED = Set.of("flyway_schema_history", "node", "lease", "table_version");

    private static final int ROWS_PER_WRITE = 500;

    private Copies() {}

    /** One snapshot of a file that a server may be using. Nothing in it changes. */
    public static void sqliteToFile(Path source, Path target) {
        Jdbi.create(Database.sqliteUrl(source)).useHandle(handle -> handle.execute("VACUUM INTO ?", target.toString()));
    }

    /** One snapshot of a database that nodes may be using. */
    public static void postgresqlToFile(String url, Path target) {
        Database.probePostgresql(url, new Properties());
        Database.sqlite(target).close();
        copy(url, Database.sqliteUrl(target), Dialect.SQLITE);
    }

    /** Brings the file up to this version first. Copies everything or nothing. */
    public static void fileToPostgresql(Path source, String url) {
        Database.sqlite(source).close();
        try (Database target = Database.postgresql(url, "usher-restore")) {
            if (target.<Long>read(tx -> tx.number("SELECT count(*) FROM key_check")) > 0) {
                throw new BadInput("--database", "has been used by a server already. Give an empty database.");
            }
        }
        copy(Database.sqliteUrl(source), url, Dialect.POSTGRESQL);
    }

    private static void copy(String fromUrl, String toUrl, Dialect into) {
        try (Connection from = DriverManager.getConnection(fromUrl);
                Connection to = DriverManager.getConnection(toUrl)) {
            from.setTransactionIsolation(
                    into == Dialect.SQLITE
                            ? Connection.TRANSACTION_REPEATABLE_READ
                            : Connection.TRANSACTION_SERIALIZABLE);
            from.setAutoCommit(false);
            to.setAutoCommit(false);
            if (!versions(from).equals(versions(to))) {
                throw new BadInput(
                        "The database belongs to another version of Usher. Use the jar that its servers run.");
            }
            for (String table : tables(to)) {
                copyTable(from, to, table, into);
            }
            to.commit();
        } catch (SQLException e) {
            throw new BadInput("The copy failed, and nothing was kept of it: " + e.getMessage());
        }
    }

    private static Set<String> versions(Connection connection) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            return column(
                    statement.executeQuery("SELECT version FROM flyway_schema_history WHERE version IS NOT NULL"),
                    "version");
        }
    }

    private static Set<String> tables(Connection connection) throws SQLException {
        Set<String> tables = column(
                connection.getMetaData().getTables(null, connection.getSchema(), "%", new String[] {"TABLE"}),
                "TABLE_NAME");
        tables.removeAll(NOT_COPIED);
        return tables;
    }

    private static Set<String> column(ResultSet rows, String name) throws SQLException {
        try (rows) {
            Set<String> values = new TreeSet<>();
            while (rows.next()) {
                values.add(rows.getString(name));
            }
            return values;
        }
    }

    private static void copyTable(Connection from, Connection to, String table, Dialect into) throws SQLException {
        try (Statement reading = from.createStatement();
                Statement writing = to.createStatement()) {
            writing.executeUpdate("DELETE FROM " + table);
            List<String> columns = new ArrayList<>();
            List<String> generated = new ArrayList<>();
            Set<Integer> booleans = new HashSet<>();
            try (ResultSet none = writing.executeQuery("SELECT * FROM " + table)) {
                ResultSetMetaData shape = none.getMetaData();
                for (int i = 1; i <= shape.getColumnCount(); i++) {
                    columns.add(shape.getColumnName(i));
                    if (shape.getColumnType(i) == Types.BIT) {
                        booleans.add(i);
                    }
                    if (into == Dialect.POSTGRESQL && shape.isAutoIncrement(i)) {
                        generated.add(shape.getColumnName(i));
                    }
                }
            }
            String names = String.join(", ", columns);
            reading.setFetchSize(ROWS_PER_WRITE);
            try (ResultSet rows = reading.executeQuery("SELECT " + names + " FROM " + table);
                    PreparedStatement insert = to.prepareStatement("INSERT INTO " + table + " (" + names + ") VALUES (?"
                            + ", ?".repeat(columns.size() - 1) + ")")) {
                copyRows(rows, insert, columns.size(), booleans);
            }
            for (String column : generated) {
                writing.execute(
                        "SELECT setval(pg_get_serial_sequence('%1$s', '%2$s'), coalesce(max(%2$s), 0) + 1, false) FROM %1$s"
                                .formatted(table, column));
            }
        }
    }

    /** SQLite holds a boolean as a number, which PostgreSQL will not take for one. */
    private static void copyRows(ResultSet rows, PreparedStatement insert, int columns, Set<Integer> booleans)
            throws SQLException {
        for (long count = 1; rows.next(); count++) {
            for (int i = 1; i <= columns; i++) {
                Object value = rows.getObject(i);
                insert.setObject(i, value != null && booleans.contains(i) ? (Object) rows.getBoolean(i) : value);
            }
            insert.addBatch();
            if (count % ROWS_PER_WRITE == 0) {
                insert.executeBatch();
            }
        }
        insert.executeBatch();
    }
}
