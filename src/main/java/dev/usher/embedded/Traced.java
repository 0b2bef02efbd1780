package dev.usher.embedded;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** A profile's trace as its route gives it; only a summary if there is no such profile. */
record Traced(JsonNode trace) {
    JsonNode audience(String id) {
        return withId("audiences", id);
    }

    JsonNode activation(String id) {
        return withId("activations", id);
    }

    private JsonNode withId(String list, String id) {
        return trace.path(list)
                .valueStream()
                .filter(item -> item.path("id").asText().equals(id))
                .findFirst()
                .orElse(MissingNode.getInstance());
    }

    /** Whether the server has caught up with both its journal and its clock. */
    boolean isSettledAt(Instant now) {
        return trace.at("/events/unprocessed").asLong() == 0
                && trace.path("audiences")
                        .valueStream()
                        .filter(audience -> audience.has("nextCheck"))
                        .allMatch(audience -> Instant.parse(
                                        audience.get("nextCheck").asText())
                                .isAfter(now));
    }

    String describe() {
        if (!trace.has("events")) {
            return trace.path("summary").asText();
        }
        List<String> lines = new ArrayList<>();
        lines.add("Events: " + trace.at("/events/count") + ", newest first "
                + trace.at("/events/latest").findValuesAsText("eventType"));
        trace.at("/events/quarantined")
                .forEach(item -> lines.add("Quarantined: " + item.path("reason").asText()));
        lines.add("Identities: " + trace.at("/identities/identityMap"));
        for (JsonNode audience : trace.path("audiences")) {
            lines.add("Audience " + audience.path("name") + ": "
                    + (audience.path("member").asBoolean() ? "member. " : "not a member. ")
                    + audience.path("reason").asText()
                    + (audience.has("nextCheck")
                            ? " (time alone may change that at "
                                    + audience.get("nextCheck").asText() + ")"
                            : ""));
        }
        for (JsonNode step : trace.path("activations")) {
            lines.add("Activation " + step.path("name") + ": "
                    + step.path("status").asText().replace('_', ' ') + ". "
                    + step.path("reason").asText());
        }
        return String.join("\n", lines);
    }
}
