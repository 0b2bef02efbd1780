package dev.usher.pql;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A compiled expression. It keeps no state of its own; all of that is in the {@link Run}. */
@FunctionalInterface
interface Code {
    /** One of the kinds that {@link Values} lists, or null for a missing value. */
    @Nullable
    Object value(Run run);

    default boolean holds(Run run) {
        return Values.truth(run, value(run));
    }

    default List<?> items(Run run) {
        return Values.list(value(run));
    }
}
