package dev.usher.media;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.usher.destination.Kind;
import dev.usher.journal.Entry;
import dev.usher.journal.Heartbeats;
import java.io.UncheckedIOException;
import java.time.Duration;

/** Remembers of each playback, as last stored, which pings could change nothing that anyone sees. Thread-safe. */
public final class IdlePings implements Heartbeats {
    private static final int MAX_PLAYBACKS = 2_000_000;

    private final Cache<String, Calm> calm = Caffeine.newBuilder()
            .maximumSize(MAX_PLAYBACKS)
            .expireAfterWrite(Duration.ofMillis(Playback.SILENCE_MS))
            .executor(Runnable::run)
            .build();

    /** Nothing is due before this time, and no marker before this playhead. */
    record Calm(long until, double playhead) {}

    void stored(String id, Playback playback, long windowMs) {
        playback.calm(windowMs).ifPresentOrElse(known -> calm.put(id, known), () -> calm.invalidate(id));
    }

    @Override
    public Kind kindOf(Entry entry) {
        if (entry.kind() != Entry.Kind.PLAYBACK) {
            return Kind.OTHER;
        }
        try {
            return kindOf(Arrived.of(entry));
        } catch (UncheckedIOException unreadable) {
            return Kind.OTHER;
        }
    }

    Kind kindOf(Arrived arrived) {
        PlayerMessage message = arrived.message();
        if (message.opening() != null
                || message.events().size() != 1
                || message.events().get(0).type() != PlayerEvent.Type.PING) {
            return Kind.OTHER;
        }
        Calm known = calm.getIfPresent(arrived.id());
        Double playhead = message.events().get(0).playhead();
        return known != null
                        && playhead != null
                        && playhead < known.playhead()
                        && arrived.receivedAt() + HOLD.toMillis() < known.until()
                ? Kind.IDLE
                : Kind.DUE;
    }
}
