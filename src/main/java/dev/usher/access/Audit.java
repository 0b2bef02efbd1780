package dev.usher.access;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.db.Database;
import dev.usher.http.Call;
import dev.usher.http.Page;
import dev.usher.http.Reply;
import dev.usher.http.Role;
import dev.usher.json.Json;
import io.vertx.core.http.HttpMethod;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Who changed what, and when. It keeps no body and no query string, so it holds no secret and names no viewer. */
public record Audit(Database database, Clock clock) {
    private static final Duration KEPT = Duration.ofDays(400);
    private static final String WORDS = "usher.audit";
    private static final int MAX_LENGTH = 400;

    /** Viewers' data coming in, and a dry run. */
    private static final Set<String> NOT_CHANGES =
            Set.of("/admin/v1/records", "/admin/v1/datasets/:id/records", "/admin/v1/activations/review");

    /** @param what in words, where the route gave any */
    public record Entry(long id, Instant at, String who, String what, String route) {}

    /** Has the call logged in these words if it succeeds, whatever its method and role. They must name no viewer. */
    public static void describe(Call call, String words) {
        call.context().put(WORDS, words);
    }

    void recordIfChange(Call call, Role needed, Caller caller, Reply reply) {
        String words = call.context().get(WORDS);
        boolean change = needed != Role.VIEWER
                && !call.context().request().method().equals(HttpMethod.GET)
                && !NOT_CHANGES.contains(pattern(call));
        if (reply.status() < 400 && (change || words != null)) {
            record(call, caller, words != null ? words : subject(reply));
        }
    }

    void record(Call call, Caller caller, String what) {
        Instant now = clock.instant();
        database.run(tx -> {
            tx.update("DELETE FROM audit WHERE happened_at < ?", now.minus(KEPT));
            tx.update(
                    "INSERT INTO audit (happened_at, who, what, route) VALUES (?, ?, ?, ?)",
                    now,
                    caller.label(),
                    cut(what),
                    cut(route(call)));
        });
    }

    /** Only the ids of Usher's own things are filled in; an id beside a namespace is a viewer's. */
    private static String route(Call call) {
        String path = pattern(call);
        if (!path.contains(":namespace")) {
            for (String name : List.of("id", "code")) {
                path = path.replace(":" + name, call.context().pathParams().getOrDefault(name, ""));
            }
        }
        return call.context().request().method() + " " + path;
    }

    private static String pattern(Call call) {
        return call.context().currentRoute().getPath();
    }

    /** The name and id of what the reply shows, since the route that creates a thing has neither. */
    private static String subject(Reply reply) {
        if (!reply.headers().contains(Map.entry("Content-Type", "application/json"))) {
            return "";
        }
        JsonNode shown = Json.read(reply.body().toString());
        return Stream.of("name", "id", "instanceId")
                .map(field -> shown.path(field).asText())
                .filter(text -> !text.isEmpty())
                .collect(Collectors.joining(" · "));
    }

    private static String cut(String text) {
        return text.length() <= MAX_LENGTH ? text : text.substring(0, MAX_LENGTH) + "…";
    }

    /** Newest first, by the call's {@code after} and {@code limit}. */
    public Page<Entry> page(Call call) {
        List<Entry> entries = database.read(tx -> tx.list(
                "SELECT * FROM audit WHERE sequence < ? ORDER BY sequence DESC LIMIT ?",
                row -> new Entry(
                        row.number("sequence"),
                        row.instant("happened_at"),
                        row.text("who"),
                        row.text("what"),
                        row.text("route")),
                call.queryNumber("after", 0, Long.MAX_VALUE, Long.MAX_VALUE),
                call.limit() + 1));
        return Page.of(entries, call.limit(), entry -> String.valueOf(entry.id()));
    }
}
