package dev.usher.delivery;

import dev.usher.db.Fingerprint;
import dev.usher.db.Tx;
import dev.usher.xdm.Identity;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/** Finds deliveries by the audiences and identities that they carry. */
final class DeliveryKeys {
    /** Stored, so it cannot change. A search makes one probe for each span, and a write stays within one. */
    private static final int SPAN = 512;

    private DeliveryKeys() {}

    /** One identity, ready to be stored. */
    record Key(long fingerprint, boolean isEmail) {}

    static String audienceKey(String audienceId) {
        return "audience/" + audienceId;
    }

    static Set<Key> of(Batch batch) {
        Set<Key> keys = new HashSet<>();
        for (Item item : batch.items()) {
            for (Identity identity : item.identities()) {
                String namespace = identity.namespace();
                keys.add(new Key(
                        Fingerprint.of(identity.key()),
                        namespace.equals("email") || namespace.equals("email_lc_sha256")));
            }
        }
        return keys;
    }

    private static Set<String> audienceKeys(Batch batch) {
        Set<String> ids = new HashSet<>();
        batch.items().forEach(item -> ids.addAll(item.audienceIds()));
        return ids.stream().map(DeliveryKeys::audienceKey).collect(Collectors.toSet());
    }

    static void insert(Tx tx, long sequence, Batch batch, Set<Key> keys) {
        tx.batch(
                "INSERT INTO delivery_key (lookup_key, delivery_sequence) VALUES (?, ?)",
                audienceKeys(batch),
                key -> Tx.row(key, sequence));
        tx.batch(
                "INSERT INTO delivery_identity (span, fingerprint, delivery_sequence, is_email) VALUES (?, ?, ?, ?)",
                keys,
                key -> Tx.row(sequence / SPAN, key.fingerprint(), sequence, key.isEmail()));
    }

    static void delete(Tx tx, long sequence, Batch batch) {
        tx.update(
                "DELETE FROM delivery_key WHERE lookup_key IN texts(?) AND delivery_sequence = ?",
                audienceKeys(batch),
                sequence);
        tx.update(
                "DELETE FROM delivery_identity WHERE span = ? AND fingerprint IN numbers(?) AND delivery_sequence = ?",
                sequence / SPAN,
                of(batch).stream().map(Key::fingerprint).toList(),
                sequence);
    }

    /** The sequences of the deliveries that carry any of the identities. */
    static List<Long> carrying(Tx tx, Collection<Identity> identities) {
        return tx.list(
                "SELECT DISTINCT delivery_sequence FROM delivery_identity WHERE span IN numbers(?) AND fingerprint IN numbers(?)",
                row -> row.number("delivery_sequence"),
                LongStream.rangeClosed(
                                tx.number("SELECT min(sequence) FROM delivery") / SPAN,
                                tx.number("SELECT max(sequence) FROM delivery") / SPAN)
                        .boxed()
                        .toList(),
                identities.stream()
                        .map(identity -> Fingerprint.of(identity.key()))
                        .toList());
    }
}
