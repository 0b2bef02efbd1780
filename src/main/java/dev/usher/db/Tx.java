package dev.usher.db;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.Json;
import java.sql.Types;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.argument.Argument;
import org.jdbi.v3.core.statement.PreparedBatch;
import org.jdbi.v3.core.statement.Query;
import org.jdbi.v3.core.statement.SqlStatement;
import org.jspecify.annotations.Nullable;

/**
 * One transaction, owned by the thread that opened it. Arguments fill {@code ?} in order: an instant as epoch
 * milliseconds, an enum by name, and a tree, collection or map as JSON text.
 */
public final class Tx {
    private final Handle handle;
    private final Dialect dialect;
    private final Set<String> statements = new HashSet<>();
    private final List<Runnable> onCommit = new ArrayList<>();
    private final Deque<Runnable> onRollback = new ArrayDeque<>();

    Tx(Handle handle, Dialect dialect) {
        this.handle = handle;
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
        query(sql, arguments).reduceResultSet(true, (ignored, results, context) -> {
            visitor.visit(new Row(results));
            return true;
        });
    }

    /** The first column of the first row; 0 if it is null or there is no row. */
    public long number(String sql, @Nullable Object... arguments) {
        return query(sql, arguments).mapTo(long.class).findFirst().orElse(0L);
    }

    /** Returns how many rows changed. */
    public int update(String sql, @Nullable Object... arguments) {
        return bind(handle.createUpdate(expand(sql)), row(arguments)).execute();
    }

    /** Runs one statement for all the items in a single round trip. */
    public <T> void batch(String sql, Collection<T> items, Function<T, List<@Nullable Object>> arguments) {
        if (items.isEmpty()) {
            return;
        }
        try (PreparedBatch batch = handle.prepareBatch(expand(sql))) {
            items.forEach(item -> bind(batch, arguments.apply(item)).add());
            batch.execute();
        }
    }

    /** Runs before the next writer starts, so what is held in memory changes in step with the tables. */
    public void afterCommit(Runnable action) {
        onCommit.add(action);
    }

    public void afterRollback(Runnable action) {
        onRollback.push(action);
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

    private String expand(String sql) {
        statements.add(sql);
        return dialect.expand(sql);
    }

    private Query query(String sql, @Nullable Object[] arguments) {
        return bind(handle.createQuery(expand(sql)), row(arguments));
    }

    private static <S extends SqlStatement<S>> S bind(S statement, List<@Nullable Object> arguments) {
        for (int i = 0; i < arguments.size(); i++) {
            statement.bind(i, argument(arguments.get(i)));
        }
        return statement;
    }

    private static Argument argument(@Nullable Object value) {
        if (value == null) {
            return (position, statement, context) -> statement.setNull(position, Types.OTHER);
        }
        Object stored = stored(value);
        return (position, statement, context) -> statement.setObject(position, stored);
    }

    private static Object stored(Object value) {
        if (value instanceof String text) {
            // PostgreSQL refuses NUL in text.
            return text.replace('\0', '\uFFFD');
        } else if (value instanceof Instant instant) {
            return instant.toEpochMilli();
        } else if (value instanceof Enum<?> constant) {
            return constant.name();
        } else if (value instanceof JsonNode || value instanceof Collection<?> || value instanceof Map<?, ?>) {
            return Json.write(value);
        }
        return value;
    }
}
