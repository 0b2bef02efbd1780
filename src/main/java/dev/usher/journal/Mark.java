package dev.usher.journal;

import java.util.Map;

/** A place in the journal: by partition, the position of the last entry before it. */
public record Mark(Map<Integer, Long> positions) {
    public static final Mark START = new Mark(Map.of());

    /** @param firstUnapplied by partition; one that is absent has nothing left */
    boolean isBefore(Map<Integer, Long> firstUnapplied) {
        return positions.entrySet().stream()
                .allMatch(last -> last.getValue() < firstUnapplied.getOrDefault(last.getKey(), Long.MAX_VALUE));
    }
}
