package dev.usher.http;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.BadInput;
import dev.usher.json.Json;
import io.vertx.ext.web.handler.HttpException;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns whatever a route threw into an {@code application/problem+json} reply. */
public final class Failures {
    public static final String PROBLEM_JSON = "application/problem+json";
    private static final Logger LOG = LoggerFactory.getLogger(Failures.class);

    private final Predicate<Throwable> isOutage;

    public Failures(Predicate<Throwable> isOutage) {
        this.isOutage = isOutage;
    }

    /** Logs what is not the caller's fault, and keeps its details from the caller. */
    public Problem classify(Throwable failure) {
        if (failure instanceof Problem problem) {
            return problem;
        }
        if (failure instanceof BadInput) {
            return new Problem(400, String.valueOf(failure.getMessage()));
        }
        if (failure instanceof HttpException refusal && refusal.getStatusCode() / 100 == 4) {
            return new Problem(refusal.getStatusCode(), "The request's URL is malformed. Write a percent sign as %25.");
        }
        if (isOutage.test(failure)) {
            LOG.error("The database is unavailable: {}", failure.getMessage());
            return new Problem(503, "The database is unavailable, so nothing was stored. Try again shortly.");
        }
        LOG.error("A request failed", failure);
        return new Problem(500, "Usher failed on this request. The server's log has the cause.");
    }

    public Reply reply(Throwable failure) {
        Problem problem = classify(failure);
        ObjectNode body = Json.object()
                .put("type", "about:blank")
                .put("title", problem.title())
                .put("status", problem.status())
                .put("detail", problem.detail());
        if (failure instanceof BadInput bad && !bad.field().isEmpty()) {
            body.put("field", bad.field());
        }
        return problem.advise(Reply.text(problem.status(), PROBLEM_JSON, Json.write(body)));
    }
}
