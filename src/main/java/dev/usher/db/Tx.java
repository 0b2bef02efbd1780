package dev.usher.db;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.Json;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One transaction, owned by the thread that opened it. Arguments fill {@code ?} in order: an instant as epoch
 * milliseconds, an enum by name, and a tree, collection or map as JSON text.
 */
public final class Tx {
    private final Statements prepared;
    private final Dialect dialect;
    private final Set<String> statements = new HashSet<>();
    private final List<Runnable> onCommit = new ArrayList<>();
    private final Deque<Runnable> onRollback = new ArrayDeque<>();

    Tx(Statements prepared, Dialect dialect) {
        this.prepared = prepared;
        this.dialect = dialect;
    }

    /** The arguments of one row of a {@link #batch}. */
    public static List<@Nullable Object> row(@Nullable Object... arguments) {
        return Arrays.asList(arguments);
    }

    public <T> List<T> list(String sql, Row.Reader<T> reader, @Nullable Object... arguments) {
        List<T> values = new ArrayList<>();
        each(sql, row -> values.add(reader.read(row)), arguments);
        return values;
    }

    public <T> Optional<T> first(String sql, Row.Reader<T> reader, @Nullable Object... arguments) {
        return list(sql, reader, arguments).stream().findFirst();
    }

    public void each(String sql, Row.Visitor visitor, @Nullable Object... arguments) {
        execute(sql, statement -> {
            try (ResultSet results = bind(statement, row(arguments)).executeQuery()) {
                Row row = new Row(results);
                while (results.next()) {
                    visitor.visit(row);
                }
                return true;
            }
        });
    }

    /** The first column of the first row; 0 if it is null or there is no row. */
    public long number(String sql, @Nullable Object... arguments) {
        return execute(sql, statement -> {
            try (ResultSet results = bind(statement, row(arguments)).executeQuery()) {
                return results.next() ? results.getLong(1) : 0;
            }
        });
    }

    /** Returns how many rows changed. */
    public int update(String sql, @Nullable Object... arguments) {
        return execute(sql, statement -> bind(statement, row(arguments)).executeUpdate());
    }

    /** Runs one statement for all the items in a round trip or two. */
    public <T> void batch(String sql, Collection<T> items, Function<T, List<@Nullable Object>> arguments) {
        Iterator<T> rest = items.iterator();
        if (items.size() >= Insert.ROWS) {
            statements.add(sql);
            Insert.in(sql)
                    .ifPresent(insert -> execute(insert.sql(dialect), statement -> {
                        for (int left = items.size(); left >= Insert.ROWS; left -= Insert.ROWS) {
                            List<@Nullable Object> rows = new ArrayList<>();
                            for (int i = 0; i < Insert.ROWS; i++) {
                                rows.addAll(arguments.apply(rest.next()));
                            }
                            bind(statement, rows).addBatch();
                        }
                        return statement.executeBatch();
                    }));
        }
        if (rest.hasNext()) {
            execute(sql, statement -> {
                while (rest.hasNext()) {
                    bind(statement, arguments.apply(rest.next())).addBatch();
                }
                return statement.executeBatch();
            });
        }
    }

    /** Runs before the next writer starts, so what is held in memory changes in step with the tables. */
    public void afterCommit(Runnable action) {
        onCommit.add(action);
    }

    public void afterRollback(Runnable action) {
        onRollback.push(action);
    }

    Dialect dialect() {
        return dialect;
    }

    void committed() {
        onCommit.forEach(Runnable::run);
    }

    void rolledBack() {
        onRollback.forEach(Runnable::run);
    }

    /** The SQL that it has run. */
    Set<String> statements() {
        return Set.copyOf(statements);
    }

    private interface Execution<T> {
        T run(PreparedStatement statement) throws SQLException;
    }

    private <T> T execute(String sql, Execution<T> execution) {
        statements.add(sql);
        try {
            String expanded = dialect.expand(sql);
            PreparedStatement statement = prepared.take(expanded);
            T result;
            try {
                result = execution.run(statement);
            } catch (SQLException | RuntimeException | Error e) {
                discard(statement, e);
                throw e;
            }
            prepared.giveBack(expanded, statement);
            return result;
        } catch (SQLException e) {
            throw new StatementFailure(e);
        }
    }

    private static void discard(PreparedStatement statement, Throwable failure) {
        try {
            statement.close();
        } catch (SQLException e) {
            failure.addSuppressed(e);
        }
    }

    private static PreparedStatement bind(PreparedStatement statement, List<@Nullable Object> arguments)
            throws SQLException {
        for (int i = 0; i < arguments.size(); i++) {
            Object value = arguments.get(i);
            if (value == null) {
                statement.setNull(i + 1, Types.OTHER);
            } else {
                statement.setObject(i + 1, stored(value));
            }
        }
        return statement;
    }

    /** PostgreSQL refuses NUL in text. */
    static String storable(String text) {
        return text.indexOf('\0') < 0 ? text : text.replace('\0', '\uFFFD');
    }

    private static Object stored(Object value) {
        if (value instanceof String text) {
            return storable(text);
        } else if (value instanceof Number || value instanceof Boolean) {
            return value;
        } else if (value instanceof Instant instant) {
            return instant.toEpochMilli();
        } else if (value instanceof Enum<?> constant) {
            return constant.name();
        } else if (value instanceof Collection<?> items) {
            return Json.write(items.stream()
                    .map(item -> item instanceof String text ? storable(text) : item)
                    .toList());
        } else if (value instanceof JsonNode || value instanceof Map<?, ?>) {
            return Json.write(value);
        }
        return value;
    }
}
