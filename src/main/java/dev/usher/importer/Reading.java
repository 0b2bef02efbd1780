package dev.usher.importer;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One uploaded file, open, with its first rows read ahead. */
final class Reading implements AutoCloseable {
    final AtomicLong bytesRead = new AtomicLong();
    final Sample sample;
    final Target target;
    private final Lines lines;
    private long rowsRead;

    Reading(Imports imports, ImportJob job, int fileIndex) {
        ImportJob.Upload file = job.files().get(fileIndex);
        lines = new Lines(file.name(), () -> new Chunks(imports.database()).open(file, bytesRead), job.settings());
        try {
            sample = Sample.read(file.name(), lines);
            target = job.isDoNotContact()
                    ? new DoNotContactTarget(imports, job, sample)
                    : new DatasetTarget(imports, job, sample);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    long rowsRead() {
        return rowsRead;
    }

    Source.@Nullable Line next() {
        Source.Line line = rowsRead < sample.lines().size() ? sample.lines().get((int) rowsRead) : lines.next();
        rowsRead += line == null ? 0 : 1;
        return line;
    }

    @Override
    public void close() {
        lines.close();
    }
}
