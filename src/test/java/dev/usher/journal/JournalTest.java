package dev.usher.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.usher.db.Database;
import dev.usher.http.Problem;
import dev.usher.testing.Store;
import io.vertx.core.Future;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class JournalTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource(Store.class)
    void concurrentAppendsAreAllKeptAndEachCallersStayTogether(Store store) {
        try (Database database = store.open(folder);
                Journal journal = new Journal(database)) {
            Future.all(IntStream.range(0, 200)
                            .parallel()
                            .mapToObj(i -> journal.append(List.of(entry("a" + i), entry("b" + i))))
                            .toList())
                    .await();

            List<String> bodies = bodies(database, journal);
            assertThat(bodies).hasSize(400).doesNotHaveDuplicates();
            for (int i = 0; i < 400; i += 2) {
                assertThat(bodies.get(i + 1)).isEqualTo(bodies.get(i).replace('a', 'b'));
            }
        }
    }

    @ParameterizedTest
    @EnumSource(Store.class)
    void anEntryLeavesOnlyWhenItsTransactionCommits(Store store) {
        try (Database database = store.open(folder);
                Journal journal = new Journal(database)) {
            long position = journal.appendAndWait(List.of(entry("é 😀")));
            Future<Long> processed = journal.processed(position);

            assertThatThrownBy(() -> database.run(tx -> {
                        journal.consume(tx, position);
                        throw new IllegalStateException("the effects failed");
                    }))
                    .hasMessage("the effects failed");
            assertThat(bodies(database, journal)).containsExactly("é 😀");
            assertThat(processed.isComplete()).isFalse();

            database.run(tx -> journal.consume(tx, position));
            assertThat(bodies(database, journal)).isEmpty();
            assertThat(processed.succeeded()).isTrue();
            assertThat(journal.appendAndWait(List.of(entry("next")))).isGreaterThan(position);
        }
    }

    @Test
    void aFullJournalRefusesWith429() {
        try (Database database = Store.SQLITE.open(folder);
                Journal journal = new Journal(database)) {
            journal.appendAndWait(Collections.nCopies(200_001, entry("x")));

            assertThatThrownBy(() -> journal.appendAndWait(List.of(entry("one more"))))
                    .isInstanceOfSatisfying(
                            Problem.class,
                            problem -> assertThat(problem.status()).isEqualTo(429));
            assertThat(journal.unprocessed()).isEqualTo(200_001);
        }
    }

    private static List<String> bodies(Database database, Journal journal) {
        return database.read(tx -> journal.read(tx, 1000)).stream()
                .map(stored -> stored.entry().body())
                .toList();
    }

    private static Entry entry(String body) {
        return new Entry(Entry.Kind.EVENT, "key", Instant.EPOCH, body);
    }
}
