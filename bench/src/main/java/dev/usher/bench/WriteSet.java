package dev.usher.bench;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.function.IntFunction;

/** The floor for an event: a look-up of its identities, and their rows with a profile, event and outbox row, 500 to a commit. */
final class WriteSet implements AutoCloseable {
    private static final int BATCH = 500;

    private final Connection connection;
    private int count;

    WriteSet(String url) {
        boolean sqlite = url.startsWith("jdbc:sqlite");
        try {
            connection = DriverManager.getConnection(url);
            try (Statement statement = connection.createStatement()) {
                String id = sqlite ? "INTEGER PRIMARY KEY" : "BIGINT PRIMARY KEY";
                statement.execute("CREATE TABLE identity (name TEXT PRIMARY KEY, profile BIGINT)"
                        + (sqlite ? " WITHOUT ROWID" : ""));
                statement.execute("CREATE TABLE profile (id " + id + ", body TEXT)");
                statement.execute("CREATE TABLE event (id " + id + ", body TEXT)");
                statement.execute("CREATE TABLE outbox (id " + id + ", body TEXT)");
                statement.execute(sqlite ? "PRAGMA wal_autocheckpoint = 16000" : "SET enable_seqscan = off");
            }
            connection.setAutoCommit(false);
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Events a second. */
    double write(Duration time) {
        int first = count;
        long start = System.nanoTime();
        try (PreparedStatement lookUp = connection.prepareStatement(
                        "SELECT profile FROM identity WHERE name IN (?" + ",?".repeat(2 * BATCH - 1) + ")");
                PreparedStatement identity = connection.prepareStatement("INSERT INTO identity VALUES (?, ?)")) {
            for (; System.nanoTime() - start < time.toNanos(); count += BATCH) {
                for (int i = 0; i < 2 * BATCH; i++) {
                    int viewer = count + i / 2;
                    String name =
                            i % 2 == 0 ? "ecid:" + Viewers.ecid(viewer) : "email_lc_sha256:" + Viewers.email(viewer);
                    lookUp.setString(i + 1, name);
                    identity.setString(1, name);
                    identity.setLong(2, viewer);
                    identity.addBatch();
                }
                try (ResultSet known = lookUp.executeQuery()) {
                    Rig.check(!known.next(), "A new viewer was known already");
                }
                identity.executeBatch();
                insert("profile", Viewers::identityMap);
                insert("event", Viewers::event);
                insert("outbox", viewer -> "realized");
                connection.commit();
            }
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
        return Runs.perSecond(count - first, System.nanoTime() - start);
    }

    private void insert(String table, IntFunction<String> body) throws SQLException {
        try (PreparedStatement insert = connection.prepareStatement("INSERT INTO " + table + " VALUES (?, ?)")) {
            for (int viewer = count; viewer < count + BATCH; viewer++) {
                insert.setLong(1, viewer);
                insert.setString(2, body.apply(viewer));
                insert.addBatch();
            }
            insert.executeBatch();
        }
    }

    @Override
    public void close() {
        try {
            connection.close();
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }
}
