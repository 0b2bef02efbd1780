package dev.usher.db;

import static org.assertj.core.api.Assertions.assertThat;

import dev.usher.testing.Store;
import java.util.List;
import org.flywaydb.core.Flyway;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.Test;

/** The released data folder shows this for SQLite. PostgreSQL computes the fingerprints in its own way. */
class CompactKeysMigrationTest {
    private static final String KEY = "email:zoë@example.com";

    @Test
    void postgresqlFindsItsOldRowsByFingerprint() {
        String url = Store.POSTGRESQL.arguments().get(1);
        Flyway.configure()
                .dataSource(url, null, null)
                .placeholders(Dialect.POSTGRESQL.placeholders())
                .target("20")
                .load()
                .migrate();
        Jdbi.create(url).useHandle(old -> {
            old.execute("INSERT INTO identity VALUES (?, 7)", KEY);
            old.execute(
                    "INSERT INTO event (id, owner, lower_type, happened_at, received_at, body) VALUES ('e', ?, '', 0, 0, '{}')",
                    KEY);
            old.execute("INSERT INTO told VALUES ('a', ?, 7, ?, 'fans', '', 'digest', true)", KEY, KEY);
            old.execute("INSERT INTO delivery_key VALUES (?, 600), ('audience/fans', 600)", KEY);
        });

        try (Database database = Database.postgresql(url, "test")) {
            database.run(tx -> {
                assertThat(new ProfileIndex("identity_index").find(tx, List.of(KEY)))
                        .containsExactly(7L);
                assertThat(new ProfileIndex("ledger_index").find(tx, List.of("a " + KEY)))
                        .containsExactly(7L);
                assertThat(tx.number("SELECT profile_id FROM event")).isEqualTo(7);
                assertThat(tx.number("SELECT profile_id FROM ledger WHERE member_of = 'fans' AND led"))
                        .isEqualTo(7);
                assertThat(tx.number(
                                "SELECT span FROM delivery_identity WHERE fingerprint = ? AND is_email",
                                Fingerprint.of(KEY)))
                        .isEqualTo(1);
                assertThat(tx.list("SELECT * FROM delivery_key", row -> row.text("lookup_key")))
                        .containsExactly("audience/fans");
            });
        }
    }
}
