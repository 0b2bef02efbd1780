package dev.usher.delivery;

import dev.usher.oauth.AuthFailure;
import dev.usher.outbound.Response;
import dev.usher.outbound.SendFailure;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.DoubleSupplier;

/** The retry schedule, and what each kind of answer means. */
public record Retries(DoubleSupplier random) {
    public static final Retries JITTERED =
            new Retries(() -> ThreadLocalRandom.current().nextDouble());
    static final Duration GIVE_UP_AFTER = Duration.ofDays(3);
    private static final Duration LONGEST_WAIT = Duration.ofHours(2);
    private static final Duration LONGEST_RETRY_AFTER = Duration.ofDays(1);
    private static final Set<Integer> TRANSIENT = Set.of(403, 408, 409, 420, 429);
    private static final int QUOTED_CHARS = 200;
    private static final int ATTEMPTS_ELSEWHERE = 3;

    /** A second after the first failure, doubling up to two hours, give or take a quarter. */
    public Duration backoff(int failures) {
        double millis = Math.min(LONGEST_WAIT.toMillis(), 1000 * Math.pow(2, failures - 1));
        return Duration.ofMillis(Math.round(millis * (0.75 + random.getAsDouble() / 2)));
    }

    Verdict judge(Delivery delivery, Response response, Instant now) {
        int status = response.status();
        String answered = "The destination answered " + status + ".";
        if (status / 100 == 2) {
            return new Verdict.Delivered();
        } else if (status >= 500 || TRANSIENT.contains(status)) {
            return retry(delivery, retryAfter(response, now), answered, now);
        } else if (status / 100 == 3) {
            return new Verdict.Parked(
                    answered + " Redirects are not followed; put the final URL in the destination, then replay.");
        }
        return switch (status) {
            case 400, 422 -> new Verdict.Refused(32, answered + quote(response));
            // Too large says nothing against the profiles, and a small limit takes many halvings to meet.
            case 413 -> new Verdict.Refused(256, answered + " Lower the batch size or limits.maxRequestBytes.");
            case 401 ->
                new Verdict.Paused(true, answered + " It does not accept the credentials: reconnect or change them.");
            case 410 -> new Verdict.Paused(false, answered + " The endpoint is gone: change the URL, then resume.");
            default -> new Verdict.Parked(answered + quote(response));
        };
    }

    /** For an attempt that got no response. */
    Verdict judge(Delivery delivery, Throwable failure, String reason, Instant now) {
        if (failure instanceof AuthFailure auth && auth.permanent()) {
            return new Verdict.Paused(true, reason);
        }
        if (failure instanceof SendFailure send && send.blocked()) {
            return new Verdict.Parked(reason);
        }
        return retry(delivery, Optional.empty(), reason, now);
    }

    /** For an old endpoint, which is often gone: its members wait for their exits there before they enter the new one. */
    static Verdict impatient(Delivery delivery, Verdict verdict) {
        if (verdict instanceof Verdict.RetryAt retry
                && !retry.holdsLane()
                && delivery.attempts() + 1 >= ATTEMPTS_ELSEWHERE) {
            return new Verdict.Parked("The old endpoint keeps failing. " + retry.reason());
        }
        return verdict instanceof Verdict.Paused
                ? new Verdict.Parked("The old endpoint is gone, or no longer takes the credentials.")
                : verdict;
    }

    private Verdict retry(Delivery delivery, Optional<Instant> asked, String reason, Instant now) {
        if (!now.isBefore(delivery.createdAt().plus(GIVE_UP_AFTER))) {
            return new Verdict.Parked("It failed for " + GIVE_UP_AFTER.toDays() + " days. " + reason);
        }
        Instant own = now.plus(backoff(delivery.attempts() + 1));
        return asked.filter(own::isBefore)
                .map(when -> new Verdict.RetryAt(when, true, reason))
                .orElse(new Verdict.RetryAt(own, false, reason));
    }

    /** Seconds or an HTTP date. */
    private static Optional<Instant> retryAfter(Response response, Instant now) {
        return response.header("Retry-After")
                .map(String::strip)
                .flatMap(value -> {
                    try {
                        return Optional.of(
                                value.matches("\\d{1,10}")
                                        ? now.plusSeconds(Long.parseLong(value))
                                        : DateTimeFormatter.RFC_1123_DATE_TIME.parse(value, Instant::from));
                    } catch (DateTimeException e) {
                        return Optional.empty();
                    }
                })
                .map(when -> Collections.min(List.of(when, now.plus(LONGEST_RETRY_AFTER))));
    }

    private static String quote(Response response) {
        String body = response.body().strip().replaceAll("\\s+", " ");
        return body.isEmpty()
                ? ""
                : " It said: " + (body.length() > QUOTED_CHARS ? body.substring(0, QUOTED_CHARS) + "…" : body);
    }
}
