package dev.usher.db;

import static org.assertj.core.api.Assertions.assertThat;

import dev.usher.testing.Store;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ProfileIndexTest {
    private static final ProfileIndex INDEX = new ProfileIndex("identity_index");
    private static final int KEYS = 70_001;

    @ParameterizedTest
    @EnumSource(Store.class)
    void keysAreFoundAndRemovedOnEitherSideOfTheSweep(Store store, @TempDir Path folder) {
        try (Database database = store.open(folder)) {
            List<ProfileIndex.Key> keys = IntStream.range(0, KEYS)
                    .mapToObj(i -> ProfileIndex.Key.of("id" + i, i))
                    .toList();
            for (int from = 0; from < KEYS; from += 1777) {
                List<ProfileIndex.Key> some = keys.subList(from, Math.min(KEYS, from + 1777));
                database.run(tx -> INDEX.add(tx, some));
            }
            database.run(tx -> INDEX.remove(
                    tx, keys.stream().filter(key -> key.profileId() % 10 == 0).toList()));

            Set<Long> found = database.read(tx -> INDEX.find(
                    tx, IntStream.range(0, KEYS + 100).mapToObj(i -> "id" + i).toList()));

            assertThat(found.equals(LongStream.range(0, KEYS)
                            .filter(i -> i % 10 != 0)
                            .boxed()
                            .collect(Collectors.toSet())))
                    .isTrue();
            assertThat(database.<Long>read(tx -> tx.number("SELECT count(*) FROM identity_index_recent")))
                    .isLessThan(KEYS / 2);
        }
    }
}
