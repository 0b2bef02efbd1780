package dev.usher.db;

import com.zaxxer.hikari.util.DriverDataSource;
import dev.usher.json.BadInput;
import java.sql.SQLException;
import java.util.Properties;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.MigrationInfo;
import org.flywaydb.core.api.MigrationState;
import org.flywaydb.core.api.callback.Callback;
import org.flywaydb.core.api.callback.Context;
import org.flywaydb.core.api.callback.Event;
import org.sqlite.SQLiteConfig;

/** Brings a database to this version's tables. */
final class Migrations {
    private Migrations() {}

    static void apply(Dialect dialect, String url, Properties usual) {
        // A migration may go through a large table, which takes long and sorts more than memory holds.
        Properties properties = new Properties();
        properties.putAll(usual);
        properties.remove("socketTimeout");
        properties.remove(SQLiteConfig.Pragma.TEMP_STORE.pragmaName);
        Flyway flyway = Flyway.configure()
                .dataSource(new DriverDataSource(url, null, properties, null, null))
                .placeholders(dialect.placeholders())
                .callbacks(new Functions(dialect))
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

    /** What migrations may call beyond portable SQL. */
    private record Functions(Dialect dialect) implements Callback {
        @Override
        public boolean supports(Event event, Context context) {
            return event == Event.BEFORE_EACH_MIGRATE;
        }

        @Override
        public boolean canHandleInTransaction(Event event, Context context) {
            return true;
        }

        @Override
        public void handle(Event event, Context context) {
            try {
                Fingerprint.define(context.getConnection(), dialect);
            } catch (SQLException e) {
                throw new StatementFailure(e);
            }
        }

        @Override
        public String getCallbackName() {
            return "functions";
        }
    }
}
