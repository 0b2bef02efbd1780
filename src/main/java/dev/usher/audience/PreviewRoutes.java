package dev.usher.audience;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.usher.http.Call;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.identity.Xid;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.pql.Rule;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/** Adobe's preview and estimate. The result is ready when the first call returns, and is kept briefly in memory. */
public final class PreviewRoutes {
    private static final String BASE = "/data/core/ups";
    private static final String READY = "RESULT_READY";

    private final Estimator estimator;
    private final RuleWarnings warnings;
    private final Cache<String, Estimator.Estimate> previews = Caffeine.newBuilder()
            .maximumSize(50)
            .expireAfterWrite(Duration.ofMinutes(15))
            .build();

    public PreviewRoutes(Estimator estimator, RuleWarnings warnings) {
        this.estimator = estimator;
        this.warnings = warnings;
    }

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
        previews.put(
                id, estimator.estimate(rule, body.optionalText("mergePolicyId").orElse(null)));
        return Reply.json(
                201, Map.of("previewId", id, "previewQueryId", id, "state", READY, "warnings", warnings.of(rule)));
    }

    private Estimator.Estimate find(Call call) {
        return Optional.ofNullable(previews.getIfPresent(call.path("id")))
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
