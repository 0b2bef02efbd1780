package dev.usher.importer;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.dataset.Conventions;
import dev.usher.dataset.Dataset;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.schema.Schema;
import java.util.Optional;
import java.util.Set;

/** A file whose rows become records of a dataset, by the job's mappings or else by suggested ones. */
final class DatasetTarget implements Target {
    private final Imports imports;
    private final ImportJob job;
    private final Sample sample;
    private final ObjectNode options;
    private final Converter converter;

    DatasetTarget(Imports imports, ImportJob job, Sample sample) {
        this.imports = imports;
        this.job = job;
        this.sample = sample;
        options = job.options().deepCopy();
        Dataset dataset = imports.ingest().datasets().get(job.datasetId());
        boolean flat = sample.lines().stream()
                .allMatch(line -> line.values().valueStream().noneMatch(JsonNode::isObject));
        if (flat && !options.has("mappings") && !options.has("mappingSetId")) {
            Schema schema = imports.ingest().datasets().schemaOf(dataset);
            ArrayNode suggested =
                    Suggestion.mappings(sample.columns(), sample.lines(), schema, dataset.schemaId() == null);
            options.set("mappings", suggested.isEmpty() ? null : suggested);
        }
        ImportOptions settled = new ImportOptions(Fields.of(options));
        converter = new Converter(
                imports.ingest(),
                dataset,
                settled,
                settled.conventions(sample.source().pointIsLikely(), imports.zone()));
        converter.learn(sample.lines(), imports.clock().instant());
    }

    @Override
    public ObjectNode options() {
        return options;
    }

    @Override
    public void check() {
        converter.check(sample.columns(), sample.hasAllColumns());
        sample.lines()
                .forEach(line -> problem(line)
                        .filter(Conventions.Ambiguous.class::isInstance)
                        .ifPresent(doubt -> {
                            throw new BadInput(
                                    sample.file() + ", line " + line.number() + ": " + converter.explain(doubt) + ".");
                        }));
        if (sample.lines().stream().allMatch(line -> problem(line).isPresent())) {
            throw sample.noGoodRow(
                    converter.explain(problem(sample.lines().get(0)).orElseThrow()));
        }
    }

    private Optional<BadInput> problem(Source.Line line) {
        try {
            converter.convert(line, imports.clock().instant());
            return Optional.empty();
        } catch (BadInput e) {
            return Optional.of(e);
        }
    }

    @Override
    public Imports.PreviewRow preview(Source.Line line) {
        try {
            ObjectNode record =
                    converter.convert(line, imports.clock().instant()).record();
            return new Imports.PreviewRow(line.number(), line.values(), record, null);
        } catch (BadInput e) {
            return new Imports.PreviewRow(line.number(), line.values(), null, converter.explain(e));
        }
    }

    @Override
    public Set<String> writes() {
        return converter.writes();
    }

    @Override
    public Slice newSlice() {
        return new RecordSlice(imports, job, converter);
    }
}
