package dev.usher.db;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jspecify.annotations.Nullable;

/** Connections of one kind. */
final class Pool implements AutoCloseable {
    private static final long PATIENCE_MS = 3_000;

    private final Dialect dialect;
    private final HikariDataSource connections;
    private final Jdbi jdbi;
    private final Map<Connection, Statements> kept = new ConcurrentHashMap<>();

    /** @param snapshots whether a PostgreSQL transaction sees one snapshot throughout, as a SQLite one always does */
    Pool(Dialect dialect, String url, Properties properties, int size, boolean snapshots) {
        HikariConfig config = new HikariConfig();
        config.setJdbcUrl(url);
        config.setDataSourceProperties(properties);
        config.setMaximumPoolSize(size);
        config.setMinimumIdle(1);
        config.setConnectionTimeout(PATIENCE_MS);
        config.setValidationTimeout(PATIENCE_MS / 2);
        config.setInitializationFailTimeout(-1);
        if (dialect == Dialect.POSTGRESQL) {
            config.setTransactionIsolation(snapshots ? "TRANSACTION_REPEATABLE_READ" : "TRANSACTION_READ_COMMITTED");
            // A plan made while a table was small would go on reading all of it once it is large. The keepalives have
            // PostgreSQL notice within half a minute that a connection, which may hold the writers' turn, is dead.
            config.setConnectionInitSql(
                    "SET jit = off; SET enable_seqscan = off; SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3; "
                            // An acknowledged event must be on disk, whatever the server's default.
                            + "SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'");
        } else {
            // Checkpoints does this, beside the writer.
            config.setConnectionInitSql("PRAGMA wal_autocheckpoint = 0");
        }
        this.dialect = dialect;
        connections = new HikariDataSource(config);
        jdbi = Jdbi.create(connections);
    }

    <T extends @Nullable Object> T transact(Function<Tx, T> work) {
        try (Handle handle = jdbi.open()) {
            Tx tx = new Tx(statementsOf(handle.getConnection()), dialect);
            T result;
            try {
                result = handle.inTransaction(open -> work.apply(tx));
            } catch (RuntimeException | Error e) {
                tx.rolledBack();
                throw e;
            }
            tx.committed();
            return result;
        }
    }

    /** For statements that cannot run in a transaction. */
    <T> T outsideTransaction(Function<Tx, T> work) {
        return jdbi.withHandle(handle -> work.apply(new Tx(new Statements.Fresh(handle.getConnection()), dialect)));
    }

    private Statements statementsOf(Connection pooled) {
        if (dialect == Dialect.POSTGRESQL) {
            return new Statements.Fresh(pooled);
        }
        try {
            Connection connection = pooled.unwrap(Connection.class);
            if (!kept.containsKey(connection)) {
                for (Connection other : kept.keySet()) {
                    if (other.isClosed()) {
                        kept.remove(other);
                    }
                }
            }
            return kept.computeIfAbsent(connection, Statements.Kept::new);
        } catch (SQLException e) {
            throw new StatementFailure(e);
        }
    }

    @Override
    public void close() {
        connections.close();
    }
}
