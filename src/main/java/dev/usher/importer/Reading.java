package dev.usher.importer;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.dataset.Conventions;
import dev.usher.dataset.Dataset;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.schema.Schema;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One uploaded file, open. Its first rows are read ahead, to suggest mappings and to learn its spellings. */
final class Reading implements AutoCloseable {
    private static final int SAMPLED_ROWS = 1000;
    private static final long SAMPLED_CHARS = 8L * 1024 * 1024;

    final List<Source.Line> sample = new ArrayList<>();
    final Set<String> columns = new LinkedHashSet<>();
    final AtomicLong bytesRead = new AtomicLong();
    /** The job's, with the suggested mappings if it has none. */
    final ObjectNode options;

    final Converter converter;
    final Source source;
    private final ImportJob.Upload file;
    private final Lines lines;
    private long rowsRead;

    Reading(Imports imports, ImportJob job, int fileIndex) {
        file = job.files().get(fileIndex);
        options = job.options().deepCopy();
        Dataset dataset = imports.ingest().datasets().get(job.datasetId());
        lines = new Lines(file.name(), () -> new Chunks(imports.database()).open(file, bytesRead), job.settings());
        source = lines.source;
        try {
            readSample();
            boolean flat =
                    sample.stream().allMatch(line -> line.values().valueStream().noneMatch(JsonNode::isObject));
            if (flat && !options.has("mappings") && !options.has("mappingSetId")) {
                Schema schema = imports.ingest().datasets().schemaOf(dataset);
                ArrayNode suggested = Suggestion.mappings(columns, sample, schema, dataset.schemaId() == null);
                options.set("mappings", suggested.isEmpty() ? null : suggested);
            }
            ImportOptions settled = new ImportOptions(Fields.of(options));
            converter = new Converter(
                    imports.ingest(), dataset, settled, settled.conventions(source.pointIsLikely(), imports.zone()));
            converter.learn(sample, imports.clock().instant());
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    private void readSample() {
        for (long chars = 0; sample.size() < SAMPLED_ROWS && chars < SAMPLED_CHARS; ) {
            Source.Line line = lines.next();
            if (line == null) {
                break;
            }
            sample.add(line);
            chars += line.values().toString().length();
            if (line.flaw() == null) {
                line.values().fieldNames().forEachRemaining(columns::add);
            }
        }
        if (sample.isEmpty()) {
            throw new BadInput(file.name() + " has no rows.");
        }
    }

    /** Refuses the file if a mapping does not fit it, or if only the user can say how to read a column. */
    void check(Instant now) {
        converter.check(columns, source instanceof Grid);
        sample.forEach(line -> problem(line, now)
                .filter(Conventions.Ambiguous.class::isInstance)
                .ifPresent(doubt -> {
                    throw new BadInput(file.name() + ", line " + line.number() + ": " + converter.explain(doubt) + ".");
                }));
        if (sample.stream().allMatch(line -> problem(line, now).isPresent())) {
            throw new BadInput("No row of " + file.name() + " can be loaded. It was read as: " + source.description()
                    + ", with the columns " + columns.stream().limit(20).toList() + ". Line "
                    + sample.get(0).number() + ": "
                    + converter.explain(problem(sample.get(0), now).orElseThrow()));
        }
    }

    private Optional<BadInput> problem(Source.Line line, Instant now) {
        try {
            converter.convert(line, now);
            return Optional.empty();
        } catch (BadInput e) {
            return Optional.of(e);
        }
    }

    long rowsRead() {
        return rowsRead;
    }

    Source.@Nullable Line next() {
        Source.Line line = rowsRead < sample.size() ? sample.get((int) rowsRead) : lines.next();
        rowsRead += line == null ? 0 : 1;
        return line;
    }

    @Override
    public void close() {
        lines.close();
    }
}
