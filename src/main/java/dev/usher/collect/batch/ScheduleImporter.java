package dev.usher.collect.batch;

import dev.usher.db.Tx;
import dev.usher.json.BadInput;
import dev.usher.media.Program;
import dev.usher.media.ScheduleFile;
import dev.usher.media.Schedules;
import java.util.List;

/** Loads live schedules, whatever the dataset. */
public final class ScheduleImporter implements Importer {

    @Override
    public void check(String datasetId, byte[] file) {
        ScheduleFile.read(file);
    }

    @Override
    public Load read(String datasetId, List<byte[]> files) {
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

    @Override
    public void revert(Tx tx, String batchId) {
        Schedules.revert(tx, batchId);
    }
}
