package dev.usher.db;

import dev.usher.json.BadInput;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.SQLTransientException;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jdbi.v3.core.ConnectionException;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteOpenMode;

/**
 * The store. Writers take turns, in the order they asked and across all nodes, so a writing transaction sees no change
 * but its own, and starts with this node's memory up to date. Readers run beside them, each on a snapshot. Every call
 * blocks: never make one on an event loop.
 */
public final class Database implements AutoCloseable {
    private static final int READERS = 8;
    private static final int SIDE_WRITERS = 3;
    private static final long TURN_LOCK = 0x7573686572L;

    private final Dialect dialect;
    private final Pool readers;
    private final Pool writer;
    private final @Nullable Pool sideWriters;
    private final @Nullable Checkpoints checkpoints;
    private final Mirrors mirrors = new Mirrors();
    private final ReentrantLock turn = new ReentrantLock(true);

    private Database(Dialect dialect, String url, Properties properties) {
        this.dialect = dialect;
        readers = new Pool(dialect, url, properties, READERS, true);
        writer = new Pool(dialect, url, isShared() ? properties : withLargeCache(properties), 1, false);
        sideWriters = isShared() ? new Pool(dialect, url, properties, SIDE_WRITERS, false) : null;
        checkpoints = isShared()
                ? null
                : new Checkpoints(
                        new Pool(dialect, url, properties, 1, false),
                        work -> inTurn(() -> {
                            work.run();
                            return true;
                        }));
        try {
            Migrations.apply(dialect, url, properties);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
        if (checkpoints != null) {
            checkpoints.start();
        }
    }

    /** Keys are random, so a batch touches pages all over. */
    private static Properties withLargeCache(Properties properties) {
        Properties larger = new Properties();
        larger.putAll(properties);
        larger.setProperty(SQLiteConfig.Pragma.CACHE_SIZE.pragmaName, "-64000");
        return larger;
    }

    /** The caller sees to it that no other process writes to the file. */
    public static Database sqlite(Path file) {
        SQLiteConfig config = new SQLiteConfig();
        config.setJournalMode(SQLiteConfig.JournalMode.WAL);
        config.setSynchronous(SQLiteConfig.SynchronousMode.FULL);
        config.setBusyTimeout(10_000);
        config.setJournalSizeLimit(Checkpoints.KEPT_BYTES);
        // A reader loses its cache at every commit, so a large one is only filled and freed.
        config.setCacheSize(-2000);
        config.setTempStore(SQLiteConfig.TempStore.MEMORY);
        config.setGetGeneratedKeys(false);
        // The driver lets one thread at a time use a connection already.
        config.setOpenMode(SQLiteOpenMode.NOMUTEX);
        // Deleted rows are overwritten, so that an erased person is not left in the file's free pages.
        config.setPragma(SQLiteConfig.Pragma.SECURE_DELETE, "true");
        String url = sqliteUrl(file);
        probe(url, config.toProperties(), file.toString());
        return new Database(Dialect.SQLITE, url, config.toProperties());
    }

    /** @param nodeId names this process's connections, by which other nodes end them if it freezes */
    public static Database postgresql(String url, String nodeId) {

        if (url.contains("ApplicationName=")) {
            throw new BadInput(
                    "--database", "must not set ApplicationName, by which nodes know each other's connections");
        }
        Properties properties = new Properties();
        properties.setProperty("ApplicationName", nodeId);
        properties.setProperty("logServerErrorDetail", "false");
        properties.setProperty("tcpKeepAlive", "true");
        properties.setProperty("socketTimeout", "120");
        probePostgresql(url, properties);
        return new Database(Dialect.POSTGRESQL, url, properties);
    }

    static String sqliteUrl(Path file) {
        return "jdbc:sqlite:" + file.toAbsolutePath().toUri();
    }

    static void probePostgresql(String url, Properties properties) {
        if (!url.startsWith("jdbc:postgresql:")) {
            throw new BadInput(
                    "--database",
                    "must be a PostgreSQL URL such as jdbc:postgresql://localhost/usher?user=usher; leave it out for SQLite");
        }
        probe(url, properties, "--database");
    }

    private static void probe(String url, Properties properties, String name) {
        try {
            DriverManager.getConnection(url, properties).close();
        } catch (SQLException e) {
            throw new BadInput(
                    name, "cannot be opened: " + String.valueOf(e.getMessage()).replace(url, "the URL"));
        }
    }

    /** Whether other nodes may be using it too. */
    public boolean isShared() {
        return dialect == Dialect.POSTGRESQL;
    }

    /** Commits when {@code work} returns, and rolls back if it throws. */
    public <T extends @Nullable Object> T write(Function<Tx, T> work) {
        return inTurn(() -> writer.transact(tx -> {
            if (!isShared()) {
                return work.apply(tx);
            }
            tx.each("SELECT pg_advisory_xact_lock(?)", row -> {}, TURN_LOCK);
            mirrors.catchUp(tx);
            T result = work.apply(tx);
            mirrors.announce(tx);
            return result;
        }));
    }

    /** {@link #write} without a result. */
    public void run(Consumer<Tx> work) {
        write(tx -> {
            work.accept(tx);
            return true;
        });
    }

    /** A write that depends on no other and changes no mirrored table, so on PostgreSQL it waits for no turn. */
    public <T extends @Nullable Object> T writeAlongside(Function<Tx, T> work) {
        return sideWriters == null ? write(work) : sideWriters.transact(work);
    }

    public <T extends @Nullable Object> T read(Function<Tx, T> work) {
        return readers.transact(work);
    }

    /**
     * For what is held in memory: runs {@code load} now, and again after another node has changed one of the tables. It
     * must replace what it loaded before, and never write.
     */
    public void mirror(Consumer<Tx> load, String... tables) {
        inTurn(() -> read(tx -> {
            if (isShared()) {
                mirrors.catchUp(tx);
                mirrors.add(Set.of(tables), load);
            }
            load.accept(tx);
            return true;
        }));
    }

    /** Takes in what other nodes have changed. */
    public void refresh() {
        if (isShared() && read(mirrors::isBehind)) {
            inTurn(() -> read(tx -> {
                mirrors.catchUp(tx);
                return true;
            }));
        }
    }

    private <T extends @Nullable Object> T inTurn(Supplier<T> work) {
        if (turn.isHeldByCurrentThread()) {
            throw new IllegalStateException("This thread is already writing; pass its Tx on");
        }
        turn.lock();
        try {
            return work.get();
        } finally {
            turn.unlock();
        }
    }

    /** Empties SQLite's write-ahead log, which still holds old copies of deleted rows. False while a long read needs them. */
    public boolean dropOldCopies() {
        return checkpoints == null || checkpoints.empty();
    }

    /** Whether the database is to blame for this failure, rather than the data or the code. */
    public boolean isOutage(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof SQLTransientException
                    || cause instanceof ConnectionException
                    || (cause instanceof SQLException error && dialect.isOutage(error))) {
                return true;
            }
        }
        return false;
    }

    @Override
    public void close() {
        if (checkpoints != null) {
            checkpoints.close();
        }
        readers.close();
        writer.close();
        if (sideWriters != null) {
            sideWriters.close();
        }
    }
}
