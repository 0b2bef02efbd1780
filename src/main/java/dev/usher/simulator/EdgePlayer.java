package dev.usher.simulator;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.collect.Datastream;
import dev.usher.json.Json;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** Speaks the Media Edge API. */
final class EdgePlayer extends SimulatedPlayer {
    private String session = "";

    EdgePlayer(Server server, Map<String, String> identities, Title title, Instant start) {
        super(server, identities, title, start);
    }

    @Override
    void send(Script.Step step) {
        ObjectNode xdm = (session.isEmpty() ? Simulator.identified(identities) : Json.object())
                .put("eventType", "media." + step.type())
                .put("timestamp", time(step).toString());
        ObjectNode collection = xdm.putObject("mediaCollection").put("playhead", playhead(step));
        if (!step.details().isEmpty()) {
            collection.set(
                    step.details().has("bitrate")
                            ? "qoeDataDetails"
                            : kind(step).xdmObject(),
                    step.details());
        }
        if (!session.isEmpty()) {
            collection.put("sessionID", session);
        }
        String reply = server.post(
                        "/ee/va/v1/" + step.type() + "?configId=" + Datastream.DEFAULT_ID,
                        Map.of("events", List.of(Map.of("xdm", xdm))))
                .body();
        if (session.isEmpty()) {
            session = Json.read(reply).findPath("sessionId").asText();
        }
    }
}
