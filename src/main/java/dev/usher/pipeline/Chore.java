package dev.usher.pipeline;

import dev.usher.db.Tx;
import java.time.Instant;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;

/**
 * Work that the pipeline fits in between journal batches.
 *
 * @param isDue a cheap read
 * @param step does a short slice of the work, so that live traffic never waits long
 */
public record Chore(String name, BiPredicate<Tx, Instant> isDue, BiConsumer<Tx, Instant> step) {}
