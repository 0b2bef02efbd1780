package dev.usher.cluster;

import dev.usher.db.Tx;
import java.time.Duration;
import java.util.Optional;

/** This node among the others. Calls that take a {@link Tx} or give a lease may block; the rest never do. */
public interface Cluster {
    /** How many live nodes have this role, this one included if it does; at least 1. */
    int size(NodeRole role);

    /** Empty while another node holds it. */
    Optional<Lease> acquire(String name, Duration term);

    /** What the lease's holder last noted; empty if there is none. */
    String note(Tx tx, String name);

    /** A node that has its database to itself. */
    Cluster ALONE = new Alone();
}
