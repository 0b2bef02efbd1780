package dev.usher.db;

import dev.usher.json.BadInput;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.MigrationInfo;
import org.flywaydb.core.api.MigrationState;

/** Brings a database to this version's tables. */
final class Migrations {
    private Migrations() {}

    static void apply(Pool pool, Dialect dialect) {
        Flyway flyway = Flyway.configure()
                .dataSource(pool.source())
                .placeholders(dialect.placeholders())
                .load();
        for (MigrationInfo migration : flyway.info().applied()) {
            if (migration.getState() == MigrationState.FUTURE_SUCCESS
                    || migration.getState() == MigrationState.FUTURE_FAILED) {
                throw new BadInput("This data was written by a newer version of Usher (schema " + migration.getVersion()
                        + "), and has been left as it is. Run that version, or restore a backup from this one.");
            }
        }
        flyway.migrate();
    }
}
