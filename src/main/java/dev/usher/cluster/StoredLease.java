package dev.usher.cluster;

import static dev.usher.cluster.PostgresCluster.NOW;

import dev.usher.db.Database;
import dev.usher.db.Overtaken;
import dev.usher.db.Tx;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;

/**
 * A lease in PostgreSQL. It changes hands only in a writer's turn, so a transaction that has checked it keeps it until
 * it commits. Its holder counts the term from before asking, and so always gives up before anyone else may begin.
 */
final class StoredLease implements Lease {
    private final Database database;
    private final String name;
    private final String token = UUID.randomUUID().toString();
    private volatile long untilNanos;

    private StoredLease(Database database, String name) {
        this.database = database;
        this.name = name;
    }

    static Optional<Lease> acquire(Database database, String name, String nodeId, Duration term) {
        if (database.<Long>read(
                        tx -> tx.number("SELECT count(*) FROM lease WHERE name = ? AND expires_at >= " + NOW, name))
                > 0) {
            return Optional.empty();
        }
        StoredLease lease = new StoredLease(database, name);
        int taken = database.write(tx -> {
            lease.untilNanos = System.nanoTime() + term.toNanos();
            return tx.update(
                    "INSERT INTO lease (name, node_id, token, expires_at, note) VALUES (?, ?, ?, " + NOW + " + ?, '')"
                            + " ON CONFLICT (name) DO UPDATE SET node_id = excluded.node_id, token = excluded.token, expires_at = excluded.expires_at, note = ''"
                            + " WHERE lease.expires_at < " + NOW,
                    name,
                    nodeId,
                    lease.token,
                    term.toMillis());
        });
        return taken > 0 ? Optional.of(lease) : Optional.empty();
    }

    @Override
    public Duration left() {
        return Duration.ofNanos(Math.max(0, untilNanos - System.nanoTime()));
    }

    @Override
    public boolean renew(Duration term, String note) {
        long asked = System.nanoTime();
        boolean held = database.<Integer>writeAlongside(tx -> tx.update(
                        "UPDATE lease SET expires_at = greatest(expires_at, " + NOW
                                + " + ?), note = ? WHERE name = ? AND token = ?",
                        term.toMillis(),
                        note,
                        name,
                        token))
                > 0;
        untilNanos = held ? asked + term.toNanos() : asked;
        return held;
    }

    @Override
    public void check(Tx tx) {
        if (tx.number("SELECT count(*) FROM lease WHERE name = ? AND token = ?", name, token) == 0) {
            untilNanos = System.nanoTime();
            throw new Overtaken(name);
        }
    }

    @Override
    public void release() {
        untilNanos = System.nanoTime();
        database.writeAlongside(tx -> tx.update("DELETE FROM lease WHERE name = ? AND token = ?", name, token));
    }
}
