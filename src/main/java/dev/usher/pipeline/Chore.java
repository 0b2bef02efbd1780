package dev.usher.pipeline;

import dev.usher.db.Tx;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;

/**
 * Work that the pipeline fits in between journal batches.
 *
 * @param isDue a cheap read
 * @param step does a short slice of the work, so that live traffic never waits long
 * @param canWait whether it is left undone while the journal keeps the pipeline busy
 */
public record Chore(String name, BiPredicate<Tx, Instant> isDue, BiConsumer<Tx, Instant> step, boolean canWait) {
    public Chore(String name, BiPredicate<Tx, Instant> isDue, BiConsumer<Tx, Instant> step) {
        this(name, isDue, step, false);
    }

    /** Runs at start, and then each time the interval has passed. */
    public static Chore every(Duration interval, String name, BiConsumer<Tx, Instant> step) {
        AtomicReference<Instant> next = new AtomicReference<>(Instant.MIN);
        return new Chore(name, (tx, now) -> !now.isBefore(next.get()), (tx, now) -> {
            step.accept(tx, now);
            tx.afterCommit(() -> next.set(now.plus(interval)));
        });
    }
}
