package dev.usher.importer;

import dev.usher.dataset.Submission;
import dev.usher.db.Tx;

/** Rows of one import that commit together with its place in the file. */
interface Slice {
    /** Loads or refuses the row. */
    void take(Submission.Place place, Source.Line line);

    int loaded();

    int refused();

    /** How many addresses go on the do-not-contact list. */
    default int listed() {
        return 0;
    }

    void store(Tx tx);
}
