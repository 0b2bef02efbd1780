package dev.usher.db;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;

/** Prepares statements. Each must be given back before its transaction ends. */
interface Statements {
    PreparedStatement take(String sql) throws SQLException;

    /** After it has run without a failure. */
    void giveBack(String sql, PreparedStatement statement) throws SQLException;

    /** For PostgreSQL, whose driver keeps what it has prepared. */
    record Fresh(Connection connection) implements Statements {
        @Override
        public PreparedStatement take(String sql) throws SQLException {
            return connection.prepareStatement(sql);
        }

        @Override
        public void giveBack(String sql, PreparedStatement statement) throws SQLException {
            statement.close();
        }
    }

    /** For SQLite, whose driver does not. They close with the connection. */
    final class Kept implements Statements {
        private static final int MAX = 500;

        private final Connection connection;
        private final Map<String, PreparedStatement> idle = new HashMap<>();

        Kept(Connection connection) {
            this.connection = connection;
        }

        @Override
        public PreparedStatement take(String sql) throws SQLException {
            PreparedStatement kept = idle.remove(sql);
            return kept != null ? kept : connection.prepareStatement(sql);
        }

        @Override
        public void giveBack(String sql, PreparedStatement statement) throws SQLException {
            // Arguments can be large, and name people.
            statement.clearBatch();
            statement.clearParameters();
            if (idle.size() >= MAX || idle.putIfAbsent(sql, statement) != null) {
                statement.close();
            }
        }
    }
}
