package dev.usher.cluster;

import dev.usher.db.Tx;
import java.time.Duration;

/** The right to do something that only one node may do at a time. */
public interface Lease {
    /** How much longer it is sure to be held, by this process's own steady clock. */
    Duration left();

    /**
     * Returns false if another node has taken it.
     *
     * @param note a word that other nodes can read by {@link Cluster#note}
     */
    boolean renew(Duration term, String note);

    /** Throws {@link Overtaken} if another node has taken it. Call it first in a {@link Database#write}. */
    void check(Tx tx);

    void release();
}
