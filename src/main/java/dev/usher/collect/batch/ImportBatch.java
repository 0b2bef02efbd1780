package dev.usher.collect.batch;

import dev.usher.http.Problem;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/**
 * Files that are loaded together.
 *
 * @param sizes the bytes in each file, by name
 * @param uploads rises with each file that is put, so that a change during the load is noticed
 * @param records how many were loaded
 */
public record ImportBatch(
        String id,
        String datasetId,
        String orgId,
        Status status,
        Instant created,
        Instant updated,
        Map<String, Integer> sizes,
        int uploads,
        int records) {

    public enum Status {
        LOADING,
        SUCCESS,
        ABORTED,
        FAILED,
        /** Reverted. */
        INACTIVE;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    ImportBatch with(String file, int bytes, Instant now) {
        Map<String, Integer> more = new TreeMap<>(sizes);
        more.put(file, bytes);
        return new ImportBatch(id, datasetId, orgId, status, created, now, more, uploads + 1, records);
    }

    ImportBatch become(Status next, int loaded, Instant now) {
        return new ImportBatch(id, datasetId, orgId, next, created, now, sizes, uploads, loaded);
    }

    ImportBatch require(Status needed, String toDo) {
        if (status != needed) {
            throw Problem.conflict(
                    "The batch's status is " + status + ", and it must be " + needed + " to " + toDo + ".");
        }
        return this;
    }
}
