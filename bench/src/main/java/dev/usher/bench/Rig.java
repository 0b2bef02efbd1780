package dev.usher.bench;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** What every measurement works with. */
record Rig(Path jar, List<String> jvmOptions, Stores stores, Webhook webhook, Runs runs, Report report) {
    /** On an empty store. */
    Usher usher() {
        return new Usher(this, List.of(), List.of());
    }

    static void check(boolean holds, String otherwise) {
        if (!holds) {
            throw new IllegalStateException(otherwise);
        }
    }

    static void await(String what, BooleanSupplier condition) {
        long deadline = System.nanoTime() + Duration.ofMinutes(10).toNanos();
        while (!condition.getAsBoolean()) {
            check(System.nanoTime() < deadline, "Gave up waiting for " + what);
            pause(Duration.ofMillis(50));
        }
    }

    static void pause(Duration time) {
        LockSupport.parkNanos(time.toNanos());
    }
}
