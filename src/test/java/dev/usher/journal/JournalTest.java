package dev.usher.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.usher.db.Database;
import dev.usher.db.Overtaken;
import dev.usher.http.Problem;
import dev.usher.testing.Store;
import io.vertx.core.Future;
import java.nio.file.Path;
import java.time.Duration;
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
                Journal journal = new Journal(database, new TableLog(database))) {
            Future.all(IntStream.range(0, 200)
                            .parallel()
                            .mapToObj(i -> journal.append(List.of(entry("a" + i), entry("b" + i))))
                            .toList())
                    .await();

            List<String> bodies = bodies(journal);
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
                Journal journal = new Journal(database, new TableLog(database))) {
            Mark position = journal.appendAndWait(List.of(entry("é 😀")));
            Future<Mark> processed = journal.processed(position, Duration.ofMinutes(1));
            Reader reader = journal.log().reader();
            List<Placed> read = reader.poll(Duration.ZERO);

            assertThatThrownBy(() -> database.run(tx -> {
                        reader.consume(tx, read);
                        throw new IllegalStateException("the effects failed");
                    }))
                    .hasMessage("the effects failed");
            assertThat(bodies(journal)).containsExactly("é 😀");
            assertThat(processed.isComplete()).isFalse();

            database.run(tx -> reader.consume(tx, read));
            assertThat(bodies(journal)).isEmpty();
            await().until(processed::succeeded);
            assertThatThrownBy(() -> database.run(tx -> reader.consume(tx, read)))
                    .isInstanceOf(Overtaken.class);
        }
    }

    @Test
    void aFullJournalRefusesWith429() {
        try (Database database = Store.SQLITE.open(folder);
                Journal journal = new Journal(database, new TableLog(database))) {
            journal.appendAndWait(Collections.nCopies(200_001, entry("x")));

            assertThatThrownBy(() -> journal.appendAndWait(List.of(entry("one more"))))
                    .isInstanceOfSatisfying(
                            Problem.class,
                            problem -> assertThat(problem.status()).isEqualTo(429));
            assertThat(journal.unprocessed()).isEqualTo(200_001);
        }
    }

    private static List<String> bodies(Journal journal) {
        return journal.log().reader().poll(Duration.ZERO).stream()
                .map(stored -> stored.entry().body())
                .toList();
    }

    private static Entry entry(String body) {
        return new Entry(Entry.Kind.EVENT, "key", Instant.EPOCH, body);
    }
}
