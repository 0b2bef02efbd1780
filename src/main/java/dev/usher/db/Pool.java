package dev.usher.db;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import java.util.Properties;
import java.util.function.Function;
import javax.sql.DataSource;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.statement.StatementExceptions;
import org.jspecify.annotations.Nullable;

/** Connections of one kind. */
final class Pool implements AutoCloseable {
    private static final long PATIENCE_MS = 3_000;

    private final Dialect dialect;
    private final HikariDataSource connections;
    private final Jdbi jdbi;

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
                    "SET jit = off; SET enable_seqscan = off; SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3");
        }
        this.dialect = dialect;
        connections = new HikariDataSource(config);
        jdbi = Jdbi.create(connections);
        // Arguments hold identities and secrets, which must stay out of logs.
        jdbi.getConfig(StatementExceptions.class).setMessageRendering(StatementExceptions.MessageRendering.NONE);
    }

    <T extends @Nullable Object> T transact(Function<Tx, T> work) {
        try (Handle handle = jdbi.open()) {
            Tx tx = new Tx(handle, dialect);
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
    void execute(String sql, Object... arguments) {
        jdbi.useHandle(handle -> handle.execute(sql, arguments));
    }

    DataSource source() {
        return connections;
    }

    @Override
    public void close() {
        connections.close();
    }
}
