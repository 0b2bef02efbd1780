package dev.usher.journal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.usher.db.Database;
import dev.usher.db.Row;
import dev.usher.db.Tx;
import dev.usher.http.Page;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.json.Json;
import java.io.UncheckedIOException;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;

/** Entries that were acknowledged but could not take effect, kept with the reason. */
public record Quarantine(Database database) {
    private static final String PATH = "/admin/v1/quarantine";

    public record Item(long id, Entry.Kind kind, Instant receivedAt, String reason, String body) {}

    public static void add(Tx tx, Entry entry, String reason) {
        tx.update(
                "INSERT INTO quarantine (kind, partition_key, received_at, body, reason) VALUES (?, ?, ?, ?, ?)",
                entry.kind(),
                entry.key(),
                entry.receivedAt(),
                entry.body(),
                reason);
    }

    public static long count(Tx tx) {
        return tx.number("SELECT count(*) FROM quarantine");
    }

    /** Newest first. */
    public static List<Item> before(Tx tx, long id, int limit) {
        return tx.list("SELECT * FROM quarantine WHERE id < ? ORDER BY id DESC LIMIT ?", Quarantine::item, id, limit);
    }

    /** The items whose bodies pass the test, newest first. */
    public static List<Item> mentioning(Tx tx, Predicate<JsonNode> person) {
        List<Item> items = new ArrayList<>();
        tx.each("SELECT * FROM quarantine ORDER BY id DESC", row -> {
            if (person.test(tree(row.text("body")))) {
                items.add(item(row));
            }
        });
        return items;
    }

    /** An entry may be here because it is not JSON. */
    private static JsonNode tree(String body) {
        try {
            return Json.read(body);
        } catch (UncheckedIOException e) {
            return TextNode.valueOf(body);
        }
    }

    public static void remove(Tx tx, Collection<Long> ids) {
        tx.update("DELETE FROM quarantine WHERE id IN numbers(?)", ids);
    }

    public static void expire(Tx tx, Instant cutoff) {
        tx.update("DELETE FROM quarantine WHERE received_at < ?", cutoff);
    }

    private static Item item(Row row) throws SQLException {
        return new Item(
                row.number("id"),
                row.choice("kind", Entry.Kind.class),
                row.instant("received_at"),
                row.text("reason"),
                row.text("body"));
    }

    public void mount(Routes routes) {
        routes.viewer()
                .get(
                        PATH,
                        call -> Reply.ok(Page.of(
                                database.read(tx -> before(
                                        tx,
                                        call.queryNumber("after", 0, Long.MAX_VALUE, Long.MAX_VALUE),
                                        call.limit() + 1)),
                                call.limit(),
                                item -> String.valueOf(item.id()))));
        routes.admin()
                .post(PATH + "/:id/retry", call -> {
                    retry(call.path("id"));
                    return Reply.empty(202);
                })
                .delete(PATH + "/:id", call -> {
                    discard(call.path("id"));
                    return Reply.empty(204);
                });
    }

    public void retry(String id) {
        database.run(tx -> TableLog.insert(tx, List.of(remove(tx, id))));
    }

    public void discard(String id) {
        database.run(tx -> remove(tx, id));
    }

    private static Entry remove(Tx tx, String id) {
        return tx.first(
                        "DELETE FROM quarantine WHERE id = ? RETURNING *",
                        TableLog::entry,
                        id.matches("\\d{1,18}") ? Long.parseLong(id) : -1)
                .orElseThrow(() -> Problem.notFound("quarantined entry", id));
    }
}
