package dev.usher.dataprep;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;

/** A list of mappings, which makes one record from another. Thread-safe. */
public record Mappings(List<Mapping> all) {
    public static final int MAX_MAPPINGS = 500;

    private enum SourceType {
        ATTRIBUTE,
        STATIC,
        EXPRESSION
    }

    /** @param roots the top-level fields that it reads */
    public record Mapping(
            String source,
            String destination,
            DataPath target,
            Set<String> roots,
            BiFunction<JsonNode, Instant, JsonNode> value) {
        public static Mapping parse(Fields given) {
            String destination = given.text("destination", 512).strip();
            DataPath target = DataPath.parse(destination, given.pathOf("destination"));
            SourceType type =
                    given.has("sourceType") ? given.choice("sourceType", SourceType.class) : SourceType.ATTRIBUTE;
            if (type == SourceType.STATIC) {
                JsonNode constant = given.value("source");
                return new Mapping(constant.asText(), destination, target, Set.of(), (record, now) -> constant);
            }
            String source = given.text("source", Expression.MAX_LENGTH);
            if (type == SourceType.EXPRESSION) {
                Expression expression = Expression.parse(source, given.pathOf("source"));
                return new Mapping(source, destination, target, expression.roots(), expression::evaluate);
            }
            DataPath path = DataPath.parse(source, given.pathOf("source"));
            return new Mapping(source, destination, target, Set.of(path.root()), (record, now) -> path.read(record));
        }
    }

    public record Failure(String source, String destination, String exception) {}

    public record Result(ObjectNode data, List<Failure> errors) {
        /** The record, unless a mapping failed. */
        public ObjectNode orThrow() {
            if (!errors.isEmpty()) {
                throw new BadInput(
                        errors.get(0).destination(),
                        "cannot be worked out: " + errors.get(0).exception());
            }
            return data;
        }
    }

    /** Reads the holder's {@code mappings}. */
    public static Mappings parse(Fields holder) {
        List<Fields> given = holder.objects("mappings");
        if (given.isEmpty() || given.size() > MAX_MAPPINGS) {
            throw holder.bad("mappings", "must hold from 1 to " + MAX_MAPPINGS + " mappings");
        }
        // Whole objects are copied first, so that a mapping of one of their fields wins wherever it stands.
        return new Mappings(given.stream()
                .map(Mapping::parse)
                .sorted(Comparator.comparing(mapping -> mapping.target().steps().size()))
                .toList());
    }

    /** The destinations whose arrays extend the profile's, where others replace it. */
    public List<String> appended() {
        return all.stream()
                .filter(mapping -> mapping.source().strip().startsWith("upsert_array_append("))
                .map(Mapping::destination)
                .toList();
    }

    public Set<String> roots() {
        return all.stream()
                .flatMap(mapping -> mapping.roots().stream())
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    /** Writes into {@code target}. A null leaves its destination as it is. */
    public Result apply(JsonNode source, ObjectNode target, Instant now) {
        List<Failure> errors = new ArrayList<>();
        Budget output = new Budget();
        for (Mapping mapping : all) {
            try {
                mapping.target().write(target, output.pay(mapping.value().apply(source, now)));
            } catch (BadInput e) {
                errors.add(new Failure(mapping.source(), mapping.destination(), String.valueOf(e.getMessage())));
            }
        }
        return new Result(target, errors);
    }
}
