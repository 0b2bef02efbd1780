package dev.usher.collect.edge;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.collect.Inbound;
import dev.usher.collect.Protocol;
import dev.usher.collect.Refusal;
import dev.usher.http.Failures;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.json.BadInput;
import dev.usher.json.Json;

/** Errors in the Edge Network's shape. The media routes have codes of their own. */
enum EdgeProtocol implements Protocol {
    NETWORK("Edge Network"),
    MEDIA("Media Edge");

    private static final String TYPES = "https://ns.adobe.com/aep/errors/";

    private final String title;

    EdgeProtocol(String title) {
        this.title = title;
    }

    @Override
    public String title() {
        return title;
    }

    @Override
    public boolean takesCookies() {
        return true;
    }

    @Override
    public Reply refuse(Inbound request, Problem problem, Throwable cause) {
        ObjectNode error = error(problem, cause);
        error.withObjectProperty("report").put("requestId", request.requestId());
        return Reply.text(error.path("status").asInt(), Failures.PROBLEM_JSON, Json.write(error));
    }

    ObjectNode error(Problem problem, Throwable cause) {
        // Media Edge has no status for a closed session but that of an unknown one.
        Problem told = problem.status() == 410 ? new Problem(404, problem.detail()) : problem;
        ObjectNode error = Json.object()
                .put("type", TYPES + code(told.status(), cause))
                .put("status", told.status())
                .put("title", told.title())
                .put("detail", told.detail());
        ObjectNode report = error.putObject("report");
        if (cause instanceof BadInput bad) {
            String name = bad.field().isEmpty()
                    ? "$"
                    : isAboutDatastream(cause) || bad.field().startsWith("x-") ? bad.field() : "$." + bad.field();
            report.putArray("details").addObject().put("name", name).put("reason", bad.reason());
        } else {
            report.put("details", told.detail());
        }
        return error;
    }

    private static boolean isAboutDatastream(Throwable cause) {
        return cause instanceof Refusal refusal && refusal.kind() != Refusal.Kind.NO_IDENTITY;
    }

    private String code(int status, Throwable cause) {
        if (cause instanceof Refusal refusal) {
            return switch (refusal.kind()) {
                case NO_DATASTREAM -> "EXEG-0002-400";
                case UNKNOWN_DATASTREAM -> "EXEG-0003-400";
                case NO_IDENTITY -> "EXEG-0306-400";
            };
        } else if (status == 413) {
            return "EXEG-0112-413";
        } else if (this == MEDIA || status == 404) {
            return "va-edge-0" + status + "-" + status;
        } else if (status == 400) {
            return cause instanceof Json.Malformed ? "EXEG-0101-400" : "EXEG-0103-400";
        }
        return "EXEG-0" + status + "-" + status;
    }
}
