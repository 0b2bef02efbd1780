package dev.usher.audience;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.usher.pql.Series;
import dev.usher.pql.Sieve;
import dev.usher.pql.TooCostly;
import dev.usher.profile.Histories;
import dev.usher.profile.Lookups;
import dev.usher.xdm.Event;
import java.time.ZoneId;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * For the active profiles that have long histories, what rules have sifted from their events. It is only ever a copy:
 * each is good for one stamp of its history, so a rollback or another node's write makes it stale rather than wrong.
 * Used by whoever has the writers' turn.
 */
final class SiftedHistories {
    private static final int SHARE_OF_HEAP = 8;
    private static final int OVERHEAD_BYTES = 256;

    private final ZoneId zone;
    private final Cache<Long, Sifted> cache = Caffeine.newBuilder()
            .maximumWeight(Runtime.getRuntime().maxMemory() / SHARE_OF_HEAP)
            .<Long, Sifted>weigher((id, sifted) -> sifted.bytes())
            .executor(Runnable::run)
            .build();
    private @Nullable Catalog catalog;

    /** One profile's series. */
    final class Sifted {
        private final Map<Sieve, Series> series = new HashMap<>();
        private final Set<Sieve> unusable = new HashSet<>();
        private long stamp;

        private Sifted(long stamp) {
            this.stamp = stamp;
        }

        /** Null for a sieve that reads look-up rows, which change without the events changing, or that costs too much. */
        @Nullable
        Series of(Sieve sieve, Supplier<List<Event>> events) {
            Series kept = series.get(sieve);
            if (kept != null || unusable.contains(sieve)) {
                return kept;
            }
            try {
                if (!sieve.mayRead(name -> name.endsWith(Lookups.SUFFIX))) {
                    return series.computeIfAbsent(sieve, key -> sieve.sift(events.get(), zone));
                }
            } catch (TooCostly e) {
                // The rule itself may still be decided, as it can stop at a window or at the first match.
            }
            unusable.add(sieve);
            return null;
        }

        private int known() {
            return series.size() + unusable.size();
        }

        private int bytes() {
            long bytes = OVERHEAD_BYTES;
            for (Series one : series.values()) {
                bytes += one.bytes();
            }
            return (int) Math.min(Integer.MAX_VALUE, bytes);
        }
    }

    SiftedHistories(ZoneId zone) {
        this.zone = zone;
    }

    /** Forgets everything when the audiences change, since the old rules' series would never be asked for again. */
    void useFor(Catalog current) {
        if (catalog != current) {
            cache.invalidateAll();
            catalog = current;
        }
    }

    void follow(long profileId, Histories.Change change) {
        Sifted sifted = change.stampBefore() == 0 ? null : cache.getIfPresent(profileId);
        if (sifted == null || sifted.stamp != change.stampBefore()) {
            return;
        }
        sifted.stamp = 0;
        try {
            for (Series series : sifted.series.values()) {
                series.add(change.added(), zone);
                series.drop(change.dropped(), zone);
            }
            sifted.stamp = change.stamp();
            cache.put(profileId, sifted);
        } catch (TooCostly e) {
            cache.invalidate(profileId);
        }
    }

    void with(long profileId, long stamp, Consumer<Sifted> use) {
        Sifted cached = cache.getIfPresent(profileId);
        Sifted sifted = cached != null && cached.stamp == stamp ? cached : new Sifted(stamp);
        int before = sifted.known();
        use.accept(sifted);
        if (sifted.known() > before) {
            cache.put(profileId, sifted);
        }
    }

    void forget(Collection<Long> profileIds) {
        cache.invalidateAll(profileIds);
    }
}
