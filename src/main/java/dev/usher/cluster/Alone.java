package dev.usher.cluster;

import dev.usher.db.Tx;
import java.time.Duration;
import java.util.Optional;

/** With no other node, every lease is this one's for good. */
final class Alone implements Cluster, Lease {
    @Override
    public int size(NodeRole role) {
        return 1;
    }

    @Override
    public Optional<Lease> acquire(String name, Duration term) {
        return Optional.of(this);
    }

    @Override
    public String note(Tx tx, String name) {
        return "";
    }

    @Override
    public Duration left() {
        return Duration.ofDays(1);
    }

    @Override
    public boolean renew(Duration term, String note) {
        return true;
    }

    @Override
    public void check(Tx tx) {}

    @Override
    public void release() {}
}
