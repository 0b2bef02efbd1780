package dev.usher.activation;

import dev.usher.delivery.Item;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a destination must be told so that it believes one profile's standing.
 *
 * @param told the ledger once the items are on their way
 * @param next what becomes of the profile's entry in the outbox
 * @param held why the profile's audiences cannot all be sent yet
 */
record Update(
        List<Word> words,
        boolean hasExit,
        boolean hasEntry,
        List<Told> told,
        Next next,
        @Nullable String held) {
    /** @param formerPlace empty for an item that goes where the audiences are now */
    record Word(Item item, String formerPlace) {}

    enum Next {
        SETTLE,
        HOLD,
        /** Until a suppression has been evaluated. */
        AWAIT_EVALUATION,
        /** It enters the new place once its exit from the former has ended, as the two may be one at the partner. */
        FOLLOW
    }
}
