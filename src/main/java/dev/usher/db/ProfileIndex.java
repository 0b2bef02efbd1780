package dev.usher.db;

import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;

/**
 * Finds profiles by a text, through its {@link Fingerprint}; the caller checks what it finds.
 *
 * <p>SQLite writes a whole page for each row that lands at a random place in a large table. So new rows go to a small
 * table, and a sweep moves them on one slice of the fingerprints at a time, many to a page.
 *
 * @param table the name of the large table
 */
public record ProfileIndex(String table) {
    private static final int SLICE_BITS = 7;
    private static final int KEYS_PER_SLICE = 512;

    /** One text of one profile. */
    public record Key(long fingerprint, long profileId) {
        public static Key of(String text, long profileId) {
            return new Key(Fingerprint.of(text), profileId);
        }
    }

    private List<String> tables() {
        return List.of(table, table + "_recent");
    }

    public Set<Long> find(Tx tx, Collection<String> texts) {
        return findFingerprints(tx, texts.stream().map(Fingerprint::of).toList());
    }

    public Set<Long> findFingerprints(Tx tx, Collection<Long> wanted) {
        String fingerprints = Arrays.toString(
                wanted.stream().mapToLong(Long::longValue).sorted().toArray());
        Set<Long> profileIds = new HashSet<>();
        for (String one : wanted.isEmpty() ? List.<String>of() : tables()) {
            // For IN, SQLite would first build an index of the values.
            String rows = tx.dialect() == Dialect.SQLITE
                    ? "json_each(?) CROSS JOIN " + one + " ON fingerprint = value"
                    : one + " WHERE fingerprint IN numbers(?)";
            tx.each("SELECT profile_id FROM " + rows, row -> profileIds.add(row.number("profile_id")), fingerprints);
        }
        return profileIds;
    }

    public void add(Tx tx, List<Key> keys) {
        boolean swept = tx.dialect() == Dialect.SQLITE;
        tx.batch(
                "INSERT INTO " + tables().get(swept ? 1 : 0)
                        + " (fingerprint, profile_id) VALUES (?, ?) ON CONFLICT DO NOTHING",
                keys.stream().sorted(Comparator.comparingLong(Key::fingerprint)).toList(),
                key -> Tx.row(key.fingerprint(), key.profileId()));
        if (swept && !keys.isEmpty()) {
            long added = tx.number(
                    "UPDATE index_sweep SET added = added + ? WHERE name = ? RETURNING added", keys.size(), table);
            LongStream.range((added - keys.size()) / KEYS_PER_SLICE, added / KEYS_PER_SLICE)
                    .forEach(slice -> sweep(tx, slice));
        }
    }

    private void sweep(Tx tx, long slice) {
        long first = slice << (Long.SIZE - SLICE_BITS);
        long last = first | (-1L >>> SLICE_BITS);
        String rows = "FROM " + table + "_recent WHERE fingerprint BETWEEN ? AND ?";
        tx.update("INSERT OR IGNORE INTO " + table + " SELECT * " + rows, first, last);
        tx.update("DELETE " + rows, first, last);
    }

    public void remove(Tx tx, List<Key> keys) {
        for (String one : tables()) {
            tx.batch(
                    "DELETE FROM " + one + " WHERE fingerprint = ? AND profile_id = ?",
                    keys,
                    key -> Tx.row(key.fingerprint(), key.profileId()));
        }
    }
}
