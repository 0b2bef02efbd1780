package dev.usher.collect.batch;

import dev.usher.db.Tx;
import java.time.Instant;
import java.util.List;

/** Knows what the files of a batch hold, and where that goes. */
public interface Importer {

    /** Refuses a file that could not be loaded. */
    void check(String datasetId, byte[] file);

    /** Reads a batch's files, outside any transaction. */
    Load read(String datasetId, List<byte[]> files);

    /** Takes back what a batch loaded. */
    void revert(Tx tx, String batchId);

    /** What the files held, ready to be stored. */
    interface Load {
        /** Stores all or none, and returns the number of records. */
        int store(Tx tx, String batchId, Instant now);
    }
}
