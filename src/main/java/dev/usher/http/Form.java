package dev.usher.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The fields of an HTML form, in the order they were sent. */
public record Form(Map<String, List<String>> values) {
    private static final int MAX_FIELDS = 5000;

    public static Form of(Call call) {
        Map<String, List<String>> values;
        try {
            values = new QueryStringDecoder(new String(call.body(), UTF_8), UTF_8, false, MAX_FIELDS + 1, true)
                    .parameters();
        } catch (IllegalArgumentException e) {
            throw new BadInput("The body is not a URL-encoded form.");
        }
        if (values.values().stream().mapToInt(List::size).sum() > MAX_FIELDS) {
            throw new BadInput("A form may have " + MAX_FIELDS + " fields.");
        }
        return new Form(values);
    }

    public List<String> all(String name) {
        return values.getOrDefault(name, List.of());
    }

    /** As typed; empty if it was not sent. */
    public String text(String name) {
        return all(name).stream().findFirst().orElse("").replace("\r\n", "\n");
    }

    /** Without the spaces around it. A blank field counts as absent. */
    public Optional<String> optional(String name) {
        return Optional.of(text(name).strip()).filter(text -> !text.isEmpty());
    }

    public boolean has(String name) {
        return optional(name).isPresent();
    }

    /** Those of the named fields that are filled in, as the document that an API call would carry. */
    public Fields fields(String... names) {
        ObjectNode document = Json.object();
        Stream.of(names).filter(this::has).forEach(name -> document.put(name, text(name)));
        return Fields.of(document);
    }

    public Optional<Long> whole(String name) {
        return optional(name).map(text -> {
            if (!text.matches("-?\\d{1,18}")) {
                throw new BadInput(name, "must be a whole number");
            }
            return Long.parseLong(text);
        });
    }
}
