package dev.usher.outbound;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.usher.json.BadInput;
import dev.usher.json.Json;
import java.util.List;
import java.util.Optional;

/** What came back. {@code truncated} says that the body went on beyond {@link Sender#MAX_RESPONSE_BYTES}. */
public record Response(int status, List<Header> headers, String body, boolean truncated) {

    public Optional<String> header(String name) {
        return Header.find(headers, name);
    }

    /** The body as JSON; as a JSON string if it is anything else. */
    public JsonNode json() {
        try {
            return Json.parse(body);
        } catch (BadInput e) {
            return TextNode.valueOf(body);
        }
    }

    public boolean successful() {
        return status >= 200 && status < 300;
    }
}
