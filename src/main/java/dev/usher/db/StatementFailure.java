package dev.usher.db;

import java.sql.SQLException;

/** The database refused a statement. Its arguments are left out, since they hold identities and secrets. */
final class StatementFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    StatementFailure(SQLException cause) {
        super(cause);
    }
}
