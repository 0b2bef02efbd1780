package dev.usher.simulator;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Json;
import dev.usher.xdm.Ecid;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Speaks the Media Collection API. */
final class CollectionPlayer extends SimulatedPlayer {
    private final Sending sending;
    private final List<ObjectNode> stored = new ArrayList<>();
    private String session = "";

    enum Sending {
        AT_ONCE,
        AT_THE_END
    }

    CollectionPlayer(Server server, Map<String, String> identities, Title title, Instant start, Sending sending) {
        super(server, identities, title, start);
        this.sending = sending;
    }

    @Override
    void send(Script.Step step) {
        ObjectNode body = body(step);
        if (sending == Sending.AT_THE_END) {
            stored.add(body);
            if (isLast(step)) {
                server.post("/api/v1/downloaded", stored);
            }
        } else if (session.isEmpty()) {
            session = server.post("/api/v1/sessions", body)
                    .headers()
                    .firstValue("Location")
                    .orElseThrow();
        } else {
            server.post(session + "/events", body);
        }
    }

    private ObjectNode body(Script.Step step) {
        ObjectNode body = Json.object().put("eventType", step.type());
        body.putObject("playerTime")
                .put("playhead", playhead(step))
                .put("ts", time(step).toEpochMilli());
        kind(step).fields().stream()
                .filter(field -> step.details().has(field.xdm()))
                .forEach(field -> body.withObjectProperty("params")
                        .set(field.param(), step.details().get(field.xdm())));
        if (step.details().has("bitrate")) {
            body.putObject("qoeData").set("media.qoe.bitrate", step.details().get("bitrate"));
        }
        if (step.type().equals("sessionStart")) {
            identities.forEach((code, id) -> identify(body.withObjectProperty("params"), code, id));
        }
        return body;
    }

    private static void identify(ObjectNode params, String code, String id) {
        if (code.equalsIgnoreCase(Ecid.NAMESPACE)) {
            params.put("visitor.marketingCloudUserId", id);
        } else {
            params.withObjectProperty("visitor.customerIDs")
                    .putObject(code)
                    .put("id", id)
                    .put("authState", 1);
        }
    }
}
