package dev.usher.dataset;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Row;
import dev.usher.db.Tx;
import dev.usher.identity.Canon;
import dev.usher.json.Json;
import dev.usher.xdm.Identity;
import dev.usher.xdm.IdentityMap;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The stored rows of datasets. */
public final class Rows {
    static final int MAX_LOOKUP_ROWS = 200_000;
    private static final int REMOVED_PER_STEP = 1000;

    private Rows() {}

    public record Stored(long sequence, String body) {}

    /** @param identityKey one of {@link Canon#keys}, so that erasure finds the row by any form of an address */
    private record Link(String identityKey, String datasetId, String key) {
        static Stream<Link> of(String datasetId, String key, JsonNode row) {
            return IdentityMap.read(row).stream()
                    .flatMap(item -> Canon.keys(item.identity()).stream())
                    .map(identityKey -> new Link(identityKey, datasetId, key));
        }

        List<@Nullable Object> arguments() {
            return Tx.row(identityKey, datasetId, key);
        }
    }

    /** A key that is there already is a repeat, and is left out. */
    static void append(Tx tx, List<Admission.Admitted> rows, Instant now) {
        tx.batch(
                "INSERT INTO dataset_row (dataset_id, row_key, ages_from, body) VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING",
                rows,
                row -> Tx.row(row.datasetId(), row.key(), now, row.row()));
        link(
                tx,
                rows.stream()
                        .flatMap(row -> Link.of(row.datasetId(), row.key(), row.row()))
                        .toList());
    }

    private static void link(Tx tx, List<Link> links) {
        tx.batch(
                "INSERT INTO dataset_row_identity (identity, dataset_id, row_key) VALUES (?, ?, ?) ON CONFLICT DO NOTHING",
                links,
                Link::arguments);
    }

    private static void unlink(Tx tx, List<Link> links) {
        tx.batch(
                "DELETE FROM dataset_row_identity WHERE identity = ? AND dataset_id = ? AND row_key = ?",
                links,
                Link::arguments);
    }

    /** Gives a page of rows canonical identities, and returns the last one's sequence; 0 if there is none. */
    public static long respell(Tx tx, Canon canon, long afterSequence) {
        record Stale(long sequence, String datasetId, String key, ObjectNode body) {}
        List<Stale> rows = tx.list(
                "SELECT * FROM dataset_row WHERE sequence > ? ORDER BY sequence LIMIT ?",
                row -> new Stale(
                        row.number("sequence"), row.text("dataset_id"), row.text("row_key"), row.object("body")),
                afterSequence,
                REMOVED_PER_STEP);
        List<Link> stale = new ArrayList<>();
        List<Link> fresh = new ArrayList<>();
        List<Stale> changed = new ArrayList<>();
        for (Stale row : rows) {
            Set<Link> spelt = IdentityMap.read(row.body()).stream()
                    .map(item -> new Link(item.identity().key(), row.datasetId(), row.key()))
                    .collect(Collectors.toSet());
            Set<Link> old = Stream.concat(spelt.stream(), Link.of(row.datasetId(), row.key(), row.body()))
                    .collect(Collectors.toSet());
            if (canon.respell(row.body())) {
                changed.add(row);
            }
            List<Link> links = Link.of(row.datasetId(), row.key(), row.body()).toList();
            old.stream().filter(link -> !links.contains(link)).forEach(stale::add);
            links.stream().filter(link -> !spelt.contains(link)).forEach(fresh::add);
        }
        tx.batch(
                "UPDATE dataset_row SET body = ? WHERE sequence = ?",
                changed,
                row -> Tx.row(row.body(), row.sequence()));
        unlink(tx, stale);
        link(tx, fresh);
        return rows.isEmpty() ? 0 : rows.get(rows.size() - 1).sequence();
    }

    /** Puts look-up rows in place of those with their keys, and says whether that changed any. */
    static boolean replace(Tx tx, String datasetId, List<Admission.Admitted> rows) {
        Map<String, String> changed = new LinkedHashMap<>();
        rows.forEach(row -> changed.put(row.key(), Json.write(row.row())));
        tx.each(
                "SELECT row_key, body FROM dataset_row WHERE dataset_id = ? AND row_key IN texts(?)",
                row -> changed.remove(row.text("row_key"), row.text("body")),
                datasetId,
                List.copyOf(changed.keySet()));
        tx.update("DELETE FROM dataset_row WHERE dataset_id = ? AND row_key IN texts(?)", datasetId, changed.keySet());
        tx.batch(
                "INSERT INTO dataset_row (dataset_id, row_key, body) VALUES (?, ?, ?)",
                changed.entrySet(),
                row -> Tx.row(datasetId, row.getKey(), row.getValue()));
        return !changed.isEmpty();
    }

    /** The newest row with this key. */
    static Optional<ObjectNode> find(Tx tx, List<String> datasetIds, String key) {
        return tx
                .list(
                        "SELECT sequence, body FROM dataset_row WHERE dataset_id IN texts(?) AND row_key = ?",
                        Rows::stored,
                        datasetIds,
                        key)
                .stream()
                .max(Comparator.comparing(Stored::sequence))
                .map(row -> Json.readObject(row.body()));
    }

    /** Newest first. */
    static List<Stored> before(Tx tx, String datasetId, long sequence, int limit) {
        return tx.list(
                "SELECT sequence, body FROM dataset_row WHERE dataset_id = ? AND sequence < ? ORDER BY sequence DESC LIMIT ?",
                Rows::stored,
                datasetId,
                sequence,
                limit);
    }

    private static Stored stored(Row row) throws SQLException {
        return new Stored(row.number("sequence"), row.text("body"));
    }

    public static List<ObjectNode> newest(Tx tx, String datasetId, int limit) {
        return before(tx, datasetId, Long.MAX_VALUE, limit).stream()
                .map(row -> Json.readObject(row.body()))
                .toList();
    }

    public static long count(Tx tx, String datasetId) {
        return tx.number("SELECT count(*) FROM dataset_row WHERE dataset_id = ?", datasetId);
    }

    static void drop(Tx tx, String datasetId) {
        tx.update("INSERT INTO dataset_dropped (id) VALUES (?)", datasetId);
    }

    public static boolean hasExpired(Tx tx, Instant cutoff) {
        return tx.number("SELECT count(*) FROM dataset_dropped") > 0
                || tx.number("SELECT 1 FROM dataset_row WHERE ages_from < ? LIMIT 1", cutoff) > 0;
    }

    /** Removes some of the rows that are too old, or whose dataset is deleted. */
    public static void expire(Tx tx, Instant cutoff) {
        remove(tx, "SELECT sequence FROM dataset_row WHERE ages_from < ? LIMIT " + REMOVED_PER_STEP, cutoff);
        remove(
                tx,
                "SELECT sequence FROM dataset_row WHERE dataset_id IN (SELECT id FROM dataset_dropped) LIMIT "
                        + REMOVED_PER_STEP);
        tx.update(
                "DELETE FROM dataset_dropped WHERE NOT EXISTS (SELECT 1 FROM dataset_row WHERE dataset_id = dataset_dropped.id)");
    }

    public static void erase(Tx tx, Set<Identity> identities) {
        remove(
                tx,
                "SELECT sequence FROM dataset_row_identity JOIN dataset_row USING (dataset_id, row_key) WHERE identity IN texts(?)",
                Canon.keys(identities));
        tx.update("DELETE FROM dataset_row_identity WHERE identity IN texts(?)", Canon.keys(identities));
    }

    private static void remove(Tx tx, String sequences, Object... arguments) {
        List<List<Link>> links = tx.list(
                "DELETE FROM dataset_row WHERE sequence IN (" + sequences + ") RETURNING dataset_id, row_key, body",
                row -> Link.of(row.text("dataset_id"), row.text("row_key"), row.object("body"))
                        .toList(),
                arguments);
        unlink(tx, links.stream().flatMap(List::stream).toList());
    }
}
