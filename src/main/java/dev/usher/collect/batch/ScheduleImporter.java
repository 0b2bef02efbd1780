package dev.usher.collect.batch;

import dev.usher.db.Tx;
import dev.usher.json.BadInput;
import dev.usher.media.Program;
import dev.usher.media.ScheduleFile;
import dev.usher.media.Schedules;
import java.time.Instant;
import java.util.List;

/** Loads live schedules, whatever the dataset. */
public final class ScheduleImporter {
    /** What the files held, ready to be stored. */
    interface Load {
        /** Stores all or none, and returns the number of programs. */
        int store(Tx tx, String batchId, Instant now);
    }

    /** Refuses a file that could not be loaded. */
    void check(byte[] file) {
        ScheduleFile.read(file);
    }

    /** Reads a batch's files, outside any transaction. */
    Load read(List<byte[]> files) {
        List<Program> programs =
                files.stream().flatMap(file -> ScheduleFile.read(file).stream()).toList();
        if (programs.size() > ScheduleFile.MAX_PROGRAMS) {
            throw new BadInput("The batch holds " + programs.size() + " programs; the limit is "
                    + ScheduleFile.MAX_PROGRAMS + ". Split it.");
        }
        return (tx, batchId, now) -> {
            Schedules.store(tx, batchId, programs, now);
            return programs.size();
        };
    }

    void revert(Tx tx, String batchId) {
        Schedules.revert(tx, batchId);
    }
}
