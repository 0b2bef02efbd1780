package dev.usher.db;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.usher.json.BadInput;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Properties;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;
import org.flywaydb.core.Flyway;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.statement.StatementExceptions;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;

/**
 * The store. Writers take turns, in the order they asked, so a writing transaction sees no change but its own and rows
 * become visible in the order they were numbered. Readers run beside them, each on a snapshot. Every call blocks: never
 * make one on an event loop.
 */
public final class Database implements AutoCloseable {
    private static final int READERS = 8;
    private static final long SERVER_LOCK = 0x7573686572L;

    private final Dialect dialect;
    private final HikariDataSource writerPool;
    private final HikariDataSource readerPool;
    private final Jdbi writer;
    private final Jdbi reader;
    private final AutoCloseable claim;
    private final ReentrantLock turn = new ReentrantLock(true);

    private Database(Dialect dialect, String url, Properties properties, AutoCloseable claim) {
        this.dialect = dialect;
        this.claim = claim;
        readerPool = pool(url, properties, dialect, READERS);
        writerPool = pool(url, properties, dialect, 1);
        writer = jdbi(writerPool);
        reader = jdbi(readerPool);
        try {
            Flyway.configure()
                    .dataSource(readerPool)
                    .placeholders(dialect.placeholders())
                    .ignoreMigrationPatterns(new String[0])
                    .load()
                    .migrate();
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** The caller sees to it that no other process opens the file. */
    public static Database sqlite(Path file) {
        SQLiteConfig config = new SQLiteConfig();
        config.setJournalMode(SQLiteConfig.JournalMode.WAL);
        config.setSynchronous(SQLiteConfig.SynchronousMode.FULL);
        config.setBusyTimeout(10_000);
        config.setCacheSize(-16_000);
        config.setTempStore(SQLiteConfig.TempStore.MEMORY);
        config.setGetGeneratedKeys(false);
        // Deleted rows are overwritten, so that an erased person is not left in the file's free pages.
        config.setPragma(SQLiteConfig.Pragma.SECURE_DELETE, "true");
        return new Database(
                Dialect.SQLITE, "jdbc:sqlite:" + file.toAbsolutePath().toUri(), config.toProperties(), () -> {});
    }

    public static Database postgresql(String url) {
        if (!url.startsWith("jdbc:postgresql:")) {
            throw new BadInput(
                    "--database",
                    "must be a PostgreSQL URL such as jdbc:postgresql://localhost/usher?user=usher; leave it out for SQLite");
        }
        Properties properties = new Properties();
        properties.setProperty("logServerErrorDetail", "false");
        return new Database(Dialect.POSTGRESQL, url, properties, claim(url));
    }

    /** Writers take turns within one process only, so a second process must stay out. */
    private static Connection claim(String url) {
        try {
            Connection connection = DriverManager.getConnection(url);
            try (Statement statement = connection.createStatement()) {
                statement.execute("SET lock_timeout = '2s'; SELECT pg_advisory_lock(" + SERVER_LOCK + ")");
                return connection;
            } catch (SQLException e) {
                connection.close();
                throw new BadInput("Another Usher server is using this database. Stop it first.");
            }
        } catch (SQLException e) {
            throw new BadInput(
                    "--database",
                    "cannot be opened: " + String.valueOf(e.getMessage()).replace(url, "the URL"));
        }
    }

    private static HikariDataSource pool(String url, Properties properties, Dialect dialect, int size) {
        HikariConfig config = new HikariConfig();
        config.setJdbcUrl(url);
        config.setDataSourceProperties(properties);
        config.setMaximumPoolSize(size);
        config.setMinimumIdle(1);
        config.setConnectionTimeout(5_000);
        if (dialect == Dialect.POSTGRESQL) {
            config.setTransactionIsolation("TRANSACTION_REPEATABLE_READ");
            config.setConnectionInitSql("SET jit = off");
        }
        return new HikariDataSource(config);
    }

    private static Jdbi jdbi(HikariDataSource pool) {
        Jdbi jdbi = Jdbi.create(pool);
        // Arguments hold identities and secrets, which must stay out of logs.
        jdbi.getConfig(StatementExceptions.class).setMessageRendering(StatementExceptions.MessageRendering.NONE);
        return jdbi;
    }

    /** Commits when {@code work} returns, and rolls back if it throws. */
    public <T extends @Nullable Object> T write(Function<Tx, T> work) {
        if (turn.isHeldByCurrentThread()) {
            throw new IllegalStateException("This thread is already writing; pass its Tx on");
        }
        turn.lock();
        try {
            return transact(writer, work);
        } finally {
            turn.unlock();
        }
    }

    /** {@link #write} without a result. */
    public void run(Consumer<Tx> work) {
        write(tx -> {
            work.accept(tx);
            return true;
        });
    }

    public <T extends @Nullable Object> T read(Function<Tx, T> work) {
        return transact(reader, work);
    }

    private <T extends @Nullable Object> T transact(Jdbi jdbi, Function<Tx, T> work) {
        try (Handle handle = jdbi.open()) {
            return handle.inTransaction(open -> work.apply(new Tx(open, dialect)));
        }
    }

    /** Empties SQLite's write-ahead log, which still holds old copies of deleted rows. */
    public void dropOldCopies() {
        if (dialect == Dialect.SQLITE) {
            turn.lock();
            try (Handle handle = writer.open()) {
                handle.createQuery("PRAGMA wal_checkpoint(TRUNCATE)").mapToMap().list();
            } finally {
                turn.unlock();
            }
        }
    }

    /** Whether the database is to blame for this failure, rather than the data or the code. */
    public boolean isOutage(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof java.sql.SQLTransientException
                    || cause instanceof org.jdbi.v3.core.ConnectionException) {
                return true;
            }
            if (cause instanceof SQLException error && dialect.isOutage(error)) {
                return true;
            }
        }
        return false;
    }

    @Override
    public void close() {
        readerPool.close();
        writerPool.close();
        try {
            claim.close();
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }
}
