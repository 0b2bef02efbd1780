package dev.usher.dataset;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.dataprep.Expression;
import dev.usher.dataprep.Functions;
import dev.usher.dataprep.Mappings;
import dev.usher.dataprep.Operators;
import dev.usher.http.AdobeLists;
import dev.usher.http.Call;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.schema.Schema;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The Data Prep API. */
public record MappingSetRoutes(MappingSets sets, Clock clock) {
    private static final String LANGUAGE = "/data/foundation/conversion/languages/el";
    private static final String ALL = "/data/foundation/conversion/mappingSets";
    private static final String ONE = ALL + "/:id";

    public void mount(Routes routes) {
        routes.viewer()
                .get(ALL, this::list)
                .post(ALL + "/validate", this::validate)
                .post(ALL + "/preview", this::preview)
                .get(ONE, call -> Reply.ok(sets.get(call.path("id"))))
                .get(
                        ONE + "/mappings",
                        call -> Reply.ok(sets.get(call.path("id")).get("mappings")))
                .get(ONE + "/mappings/:mappingId", this::mapping)
                .post(LANGUAGE + "/validate", MappingSetRoutes::validateExpression)
                .get(
                        LANGUAGE + "/functions",
                        call -> Reply.ok(Functions.syntaxByName().entrySet().stream()
                                .map(function -> Map.of("name", function.getKey(), "syntax", function.getValue()))
                                .toList()))
                .get(
                        LANGUAGE + "/operators",
                        call -> Reply.ok(Operators.SYMBOLS.stream()
                                .map(symbol -> Map.of("operatorSymbol", symbol))
                                .toList()));
        routes.marketer()
                .post(ALL, call -> saved(sets.put(null, call.fields())))
                .put(ONE, call -> saved(sets.put(call.path("id"), call.fields())));
    }

    private static Reply saved(ObjectNode set) {
        return Reply.ok(set.deepCopy().retain("id", "version", "createdDate", "modifiedDate"));
    }

    private Reply list(Call call) {
        List<ObjectNode> page = AdobeLists.slice(call, sets.all());
        return Reply.ok(Map.of("data", page, "_page", Map.of("count", page.size(), "limit", call.limit())));
    }

    private Reply mapping(Call call) {
        String id = call.path("mappingId");
        return Reply.ok(sets.get(call.path("id"))
                .path("mappings")
                .valueStream()
                .filter(mapping -> mapping.path("id").asText().equals(id))
                .findFirst()
                .orElseThrow(() -> Problem.notFound("mapping", id)));
    }

    private Reply validate(Call call) {
        Fields set = call.fields();
        Optional<Schema> schema = sets.outputSchema(set);
        List<Fields> mappings = set.objects("mappings");
        if (mappings.isEmpty() || mappings.size() > Mappings.MAX_MAPPINGS) {
            throw set.bad("mappings", "must hold from 1 to " + Mappings.MAX_MAPPINGS + " mappings");
        }
        return Reply.ok(Map.of(
                "validationResponse",
                mappings.stream().map(given -> verdict(given, schema)).toList()));
    }

    private static Map<String, Object> verdict(Fields given, Optional<Schema> schema) {
        try {
            Mappings.Mapping mapping = Mappings.Mapping.parse(given);
            schema.ifPresent(output -> MappingSets.checkDestination(mapping, output));
            return Map.of("status", "SUCCESS", "errors", List.of());
        } catch (BadInput e) {
            return Map.of("status", "FAILED", "errors", List.of(String.valueOf(e.getMessage())));
        }
    }

    private Reply preview(Call call) {
        Fields body = call.fields();
        Fields set = body.object("mappingSet");
        Mappings.Result result = Mappings.parse(set).apply(body.object("data").node(), Json.object(), clock.instant());
        try {
            sets.outputSchema(set).ifPresent(schema -> new Coercion(Conventions.NONE).apply(schema, result.data()));
        } catch (BadInput e) {
            result.errors().add(new Mappings.Failure("", e.field(), String.valueOf(e.getMessage())));
        }
        return Reply.ok(result);
    }

    private static Reply validateExpression(Call call) {
        String text = call.fields().text("expression");
        try {
            Expression.parse(text, "expression");
            return Reply.ok(Map.of("validationStatus", "succeeded", "error", "none"));
        } catch (BadInput e) {
            return Reply.ok(Map.of("validationStatus", "failed", "error", String.valueOf(e.getMessage())));
        }
    }
}
