package dev.usher.journal;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * One reader's hold on one partition. It keeps idle heartbeats in memory, by playback, until that playback has something
 * else to say or they have waited long enough. They stay in the topic meanwhile: the next reader resumes from the oldest.
 */
final class Partition {
    private static final int MAX_HELD = 250_000;
    private static final int RELEASED_PER_POLL = 500;

    final int number;
    final long epoch;
    private final long appliedBefore;
    private final Heartbeats heartbeats;

    /** In the order of each key's oldest entry. */
    private final Map<String, List<Placed>> held = new LinkedHashMap<>();

    private int heldCount;
    private long next;
    private Instant through;

    Partition(int number, long epoch, long applied, long resume, Instant through, Heartbeats heartbeats) {
        this.number = number;
        this.epoch = epoch;
        this.appliedBefore = applied;
        this.next = resume;
        this.through = through;
        this.heartbeats = heartbeats;
    }

    /** Of these newly read entries and those held before, the ones to apply now. */
    List<Placed> take(List<Placed> read, Instant now) {
        List<Placed> due = new ArrayList<>();
        Set<String> stirred = new HashSet<>();
        for (Placed placed : read) {
            next = placed.position() + 1;
            through = placed.entry().receivedAt();
            String key = placed.entry().key();
            Heartbeats.Kind kind = heartbeats.kindOf(placed.entry());
            if (kind == Heartbeats.Kind.IDLE && !stirred.contains(key)) {
                held.computeIfAbsent(key, ignored -> new ArrayList<>()).add(placed);
                heldCount++;
            } else if (kind != Heartbeats.Kind.OTHER || placed.position() >= appliedBefore) {
                stirred.add(key);
                release(key, due);
                due.add(placed);
            }
        }
        Instant cutoff = now.minus(Heartbeats.HOLD);
        for (int i = 0;
                i < RELEASED_PER_POLL
                        && !held.isEmpty()
                        && (heldCount > MAX_HELD
                                || oldest().entry().receivedAt().isBefore(cutoff));
                i++) {
            release(oldest().entry().key(), due);
        }
        return due;
    }

    private void release(String key, List<Placed> due) {
        List<Placed> entries = held.remove(key);
        if (entries != null) {
            heldCount -= entries.size();
            due.addAll(entries);
        }
    }

    private Placed oldest() {
        return held.values().iterator().next().get(0);
    }

    void caughtUpAt(Instant time) {
        through = time;
    }

    /** The position of the next entry to read. */
    long next() {
        return next;
    }

    long appliedOnceAt(long position) {
        return Math.max(appliedBefore, position);
    }

    long resume() {
        return held.isEmpty() ? next : oldest().position();
    }

    /** Timers may run up to here. A held heartbeat puts off no timeout, unless it has been held for too long. */
    Instant through() {
        return held.isEmpty()
                ? through
                : Collections.min(List.of(through, oldest().entry().receivedAt().plus(Heartbeats.HOLD)));
    }
}
