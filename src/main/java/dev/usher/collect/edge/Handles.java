package dev.usher.collect.edge;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.collect.Inbound;
import dev.usher.http.Reply;
import dev.usher.json.Json;

/** An Edge reply in the making. */
final class Handles {
    private final ObjectNode body = Json.object();
    private final ArrayNode handles = body.putArray("handle");

    /** Adds a handle, and returns its payload to be filled. */
    ArrayNode add(String type) {
        return handles.addObject().put("type", type).putArray("payload");
    }

    ArrayNode add(String type, int eventIndex) {
        return handles.addObject()
                .put("type", type)
                .put("eventIndex", eventIndex)
                .putArray("payload");
    }

    void error(ObjectNode error) {
        body.withArrayProperty("errors").add(error);
    }

    void warn(String title) {
        body.withArrayProperty("warnings")
                .addObject()
                .put("type", "about:blank")
                .put("status", 200)
                .put("title", title);
    }

    boolean hasErrors() {
        return body.has("errors");
    }

    /** 207 if any event was refused. */
    Reply reply(Inbound request) {
        return Reply.json(
                hasErrors() ? 207 : 200,
                Json.object().put("requestId", request.requestId()).setAll(body));
    }
}
