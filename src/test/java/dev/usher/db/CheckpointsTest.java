package dev.usher.db;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.usher.testing.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckpointsTest {
    @TempDir
    Path folder;

    @Test
    void aLongLogIsCopiedIntoTheFileAndBeginsAgain() {
        try (Database database = Store.SQLITE.open(folder)) {
            database.run(tx -> tx.update("INSERT INTO held_pings (pings) VALUES (hex(zeroblob(70000000)))"));

            await().until(() -> Files.size(folder.resolve("usher.db")) > 140_000_000);
            await().untilAsserted(() -> {
                database.run(tx -> tx.update("UPDATE profile_counter SET last_id = last_id + 1"));
                assertThat(Files.size(folder.resolve("usher.db-wal"))).isLessThan(140_000_000);
            });
        }
    }

    @Test
    void oldCopiesAreNotSaidToBeGoneWhileAReaderHoldsThem() throws IOException {
        try (Database database = Store.SQLITE.open(folder)) {
            database.run(tx -> tx.update("INSERT INTO held_pings (pings) VALUES ('to be forgotten')"));

            boolean duringRead = database.read(reader -> {
                reader.number("SELECT count(*) FROM held_pings");
                database.run(tx -> tx.update("DELETE FROM held_pings"));
                return database.dropOldCopies();
            });

            assertThat(duringRead).isFalse();
            assertThat(database.dropOldCopies()).isTrue();
            assertThat(Files.size(folder.resolve("usher.db-wal"))).isZero();
        }
    }
}
