package dev.usher.audience;

import dev.usher.access.Secrets;
import dev.usher.db.Tx;
import dev.usher.http.Call;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.identity.Xid;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.pql.Rule;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** Adobe's preview and estimate. The result is ready when the first call returns, and is kept briefly. */
public record PreviewRoutes(Estimator estimator, RuleWarnings warnings, Secrets secrets) {
    private static final String BASE = "/data/core/ups";
    private static final String READY = "RESULT_READY";

    private static final Duration KEPT = Duration.ofMinutes(15);

    public void mount(Routes routes) {
        routes.viewer()
                .post(BASE + "/preview", this::create)
                .get(BASE + "/preview/:id", this::preview)
                .get(BASE + "/estimate/:id", this::estimate);
    }

    private Reply create(Call call) {
        Fields body = call.fields();
        Rule rule = Audience.rule(body, "predicateType", "predicateExpression");
        String id = UUID.randomUUID().toString();
        Estimator.Estimate estimate =
                estimator.estimate(rule, body.optionalText("mergePolicyId").orElse(null));
        estimator.database().run(tx -> {
            expire(tx, estimator.clock().instant());
            tx.update(
                    "INSERT INTO preview (id, created_at, estimate) VALUES (?, ?, ?)",
                    id,
                    estimator.clock().instant(),
                    secrets.seal(Json.write(estimate)));
        });
        return Reply.json(
                201, Map.of("previewId", id, "previewQueryId", id, "state", READY, "warnings", warnings.of(rule)));
    }

    public static void expire(Tx tx, Instant now) {
        tx.update("DELETE FROM preview WHERE created_at < ?", now.minus(KEPT));
    }

    /** Any of them may name a viewer who is being erased. */
    public static void deleteAll(Tx tx) {
        tx.update("DELETE FROM preview");
    }

    private Estimator.Estimate find(Call call) {
        return estimator
                .database()
                .read(tx -> tx.first(
                        "SELECT estimate FROM preview WHERE id = ? AND created_at >= ?",
                        row -> Json.read(secrets.open(row.text("estimate")), Estimator.Estimate.class),
                        call.path("id"),
                        estimator.clock().instant().minus(KEPT)))
                .orElseThrow(() -> Problem.notFound("preview", call.path("id")));
    }

    private Reply preview(Call call) {
        long offset = call.queryNumber("offset", 0, Integer.MAX_VALUE, 0);
        List<Map<String, String>> results = find(call).examples().stream()
                .skip(offset)
                .limit(call.limit())
                .map(identity -> Map.of("objectId", Xid.of(identity)))
                .toList();
        return Reply.ok(
                Map.of("state", READY, "results", results, "page", Map.of("offset", offset, "size", results.size())));
    }

    private Reply estimate(Call call) {
        Estimator.Estimate estimate = find(call);
        return Reply.ok(Json.object()
                .put("state", READY)
                .put("estimatedSize", estimate.size())
                .put("totalRows", estimate.total())
                .put("profilesReadSoFar", estimate.read())
                .put("profilesMatchedSoFar", estimate.examples().size())
                .put("standardError", estimate.standardError())
                .put("confidenceInterval", "95%"));
    }
}
