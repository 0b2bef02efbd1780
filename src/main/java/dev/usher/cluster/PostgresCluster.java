package dev.usher.cluster;

import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.db.Worker;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Nodes that share a PostgreSQL. Each says every second that it is alive, and takes in the others' changes ten times a
 * second. One that falls silent has its connections ended by the rest, which rolls back what it was writing and frees
 * the locks it held.
 */
public final class PostgresCluster implements Cluster, AutoCloseable {
    static final String NOW = "CAST(extract(epoch FROM clock_timestamp()) * 1000 AS BIGINT)";
    private static final Logger LOG = LoggerFactory.getLogger(PostgresCluster.class);
    private static final Duration SILENCE = Duration.ofSeconds(8);
    private static final Duration FORGOTTEN_AFTER = Duration.ofDays(1);

    private final Database database;
    private final String nodeId;
    private final Set<NodeRole> roles;
    private final Worker heart = new Worker("heartbeat", Duration.ofSeconds(1), this::beat);
    private final Worker follower;
    private volatile List<String> liveRoles = List.of();

    /** @param nodeId stays the same through a restart, and is never that of another running process */
    public PostgresCluster(Database database, String nodeId, Set<NodeRole> roles) {
        this.database = database;
        this.nodeId = nodeId;
        this.roles = roles;
        follower = new Worker("changes of other nodes", Duration.ofMillis(100), () -> {
            database.refresh();
            return false;
        });
        // Whatever this node held before it restarted is free at once.
        database.writeAlongside(tx -> tx.update("DELETE FROM lease WHERE node_id = ?", nodeId));
        beat();
        heart.start();
        follower.start();
    }

    private boolean beat() {
        liveRoles = database.writeAlongside(tx -> {
            // Ending connections comes first, since a frozen node may hold a lock on any row below.
            tx.each(
                    """
                    SELECT node.id, pg_terminate_backend(pid) FROM node JOIN pg_stat_activity ON application_name = node.id
                    WHERE datname = current_database() AND xact_start < clock_timestamp() - interval '2 seconds' AND node.id <> ? AND seen_at <\s""" + NOW + " - ?",
                    row -> LOG.warn(
                            "Ended a transaction of the node {}, which has been silent for {} s",
                            row.text("id"),
                            SILENCE.toSeconds()),
                    nodeId,
                    SILENCE.toMillis());
            tx.update(
                    "INSERT INTO node (id, roles, seen_at) VALUES (?, ?, " + NOW
                            + ") ON CONFLICT (id) DO UPDATE SET roles = excluded.roles, seen_at = excluded.seen_at",
                    nodeId,
                    roles);
            tx.update("DELETE FROM node WHERE seen_at < " + NOW + " - ?", FORGOTTEN_AFTER.toMillis());
            return tx.list(
                    "SELECT roles FROM node WHERE seen_at >= " + NOW + " - ?",
                    row -> row.text("roles"),
                    SILENCE.toMillis());
        });
        return false;
    }

    @Override
    public int size(NodeRole role) {
        return Math.max(1, (int) liveRoles.stream()
                .filter(theirs -> theirs.contains(role.name()))
                .count());
    }

    @Override
    public Optional<Lease> acquire(String name, Duration term) {
        return StoredLease.acquire(database, name, nodeId, term);
    }

    @Override
    public String note(Tx tx, String name) {
        return tx.first("SELECT note FROM lease WHERE name = ?", row -> row.text("note"), name)
                .orElse("");
    }

    @Override
    public void close() {
        follower.close();
        heart.close();
        database.writeAlongside(tx -> tx.update("DELETE FROM node WHERE id = ?", nodeId));
    }
}
