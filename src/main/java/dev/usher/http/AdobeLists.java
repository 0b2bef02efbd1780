package dev.usher.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** The list and bulk shapes that Adobe's profile and segmentation routes share. */
public final class AdobeLists {
    private static final int MAX_BULK_IDS = 1000;

    private AdobeLists() {}

    /** The part of the list that {@code start} or {@code page}, and {@code limit}, ask for. */
    public static <T> List<T> slice(Call call, List<T> all) {
        return all.stream().skip(start(call)).limit(call.limit()).toList();
    }

    /** Where the next page starts, if there is one. */
    public static Optional<Long> next(Call call, int total) {
        return Optional.of(start(call) + call.limit()).filter(next -> next < total);
    }

    private static long start(Call call) {
        return call.queryNumber("start", 0, Integer.MAX_VALUE, 0)
                + call.queryNumber("page", 0, Integer.MAX_VALUE, 0) * call.limit();
    }

    /** {@code {_page, children}}. */
    public static <T> Reply children(Call call, List<T> all, Function<T, JsonNode> view) {
        List<JsonNode> children = slice(call, all).stream().map(view).toList();
        ObjectNode reply = Json.object();
        ObjectNode page = reply.putObject("_page").put("totalCount", all.size()).put("pageSize", children.size());
        next(call, all.size()).ifPresent(next -> page.put("next", next.toString()));
        reply.putArray("children").addAll(children);
        return Reply.ok(reply);
    }

    /** Answers {@code {ids:[{id}]}} with those that exist. */
    public static Reply bulk(Call call, Function<String, Optional<? extends JsonNode>> find) {
        Fields body = call.fields();
        List<Fields> ids = body.objects("ids");
        if (ids.isEmpty() || ids.size() > MAX_BULK_IDS) {
            throw body.bad("ids", "must hold from 1 to " + MAX_BULK_IDS + " items such as {\"id\": \"...\"}");
        }
        ObjectNode results = Json.object();
        ids.forEach(item -> find.apply(item.text("id")).ifPresent(found -> results.set(item.text("id"), found)));
        return Reply.json(207, Map.of("results", results));
    }
}
