package dev.usher.media;

import dev.usher.journal.Entry;

/**
 * A player's message for one playback.
 *
 * @param json the message as the journal held it
 */
record Arrived(String id, PlayerMessage message, long receivedAt, String json) {
    static Arrived of(Entry entry) {
        return new Arrived(
                entry.key(), PlayerMessage.of(entry), entry.receivedAt().toEpochMilli(), entry.body());
    }
}
