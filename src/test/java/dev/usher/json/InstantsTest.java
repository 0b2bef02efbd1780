package dev.usher.json;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class InstantsTest {
    @Property(tries = 5000, seed = "31")
    void writesAndReadsJustAsJavaDoes(@ForAll Random random) {
        long range = random.nextInt(10) == 0 ? 400_000_000_000L : 4_000_000_000L;
        int nanos = List.of(0, random.nextInt(1000) * 1_000_000, random.nextInt(1_000_000_000))
                .get(random.nextInt(3));
        Instant instant = Instant.ofEpochSecond(random.nextLong(-range / 10, range), nanos);

        assertThat(Instants.write(instant)).isEqualTo(instant.toString());
        assertThat(Instants.read(instant.toString())).isEqualTo(instant);
    }
}
