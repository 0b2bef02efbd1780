package dev.usher.access;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.usher.http.Call;
import dev.usher.http.Problem;
import dev.usher.xdm.Sha256;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Limits failed sign-ins, from one address and for one name. Thread-safe. */
final class Guesses {
    private static final Duration WINDOW = Duration.ofMinutes(5);
    private static final int PER_NAME = 5;
    private static final int PER_ADDRESS = 20;

    private final Clock clock;
    private final Map<String, Count> counts =
            Caffeine.newBuilder().maximumSize(100_000).<String, Count>build().asMap();

    private record Count(Instant until, int tries) {}

    Guesses(Clock clock) {
        this.clock = clock;
    }

    /**
     * Runs the check unless there were too many failures. A try counts from its start, so that parallel ones cannot
     * pass the limit, and is given back if it succeeds.
     *
     * @param name null when a token is tried
     */
    Optional<Caller> attempt(Call call, @Nullable String name, Supplier<Optional<Caller>> check) {
        Map<String, Integer> limits = new HashMap<>();
        limits.put("address " + call.context().request().remoteAddress().hostAddress(), PER_ADDRESS);
        if (name != null) {
            limits.put(Sha256.hex(Callers.lower(name)), PER_NAME);
        }
        take(limits);
        Optional<Caller> caller = check.get();
        caller.ifPresent(found -> giveBack(limits.keySet()));
        return caller;
    }

    private synchronized void take(Map<String, Integer> limits) {
        Instant now = clock.instant();
        limits.forEach((key, limit) -> {
            Count count =
                    counts.computeIfPresent(key, (same, old) -> old.until().isAfter(now) ? old : null);
            if (count != null && count.tries() >= limit) {
                long minutes =
                        Duration.between(now, count.until()).minusMillis(1).toMinutes() + 1;
                throw new Problem(
                        429,
                        "Too many failed sign-ins. Try again in " + minutes
                                + (minutes == 1 ? " minute." : " minutes."));
            }
        });
        limits.keySet()
                .forEach(key -> counts.merge(
                        key, new Count(now.plus(WINDOW), 1), (old, one) -> new Count(old.until(), old.tries() + 1)));
    }

    private synchronized void giveBack(Set<String> keys) {
        keys.forEach(key -> counts.computeIfPresent(
                key, (same, old) -> old.tries() <= 1 ? null : new Count(old.until(), old.tries() - 1)));
    }
}
