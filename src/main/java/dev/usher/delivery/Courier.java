package dev.usher.delivery;

import static java.util.Objects.requireNonNullElse;

import dev.usher.oauth.AuthFailure;
import dev.usher.oauth.Authorized;
import dev.usher.oauth.TokenCall;
import dev.usher.outbound.Redactor;
import dev.usher.outbound.Request;
import dev.usher.outbound.Response;
import dev.usher.outbound.Sender;
import io.vertx.core.Future;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Signs, authorises and sends a request. After a 401 it renews the credentials and sends once more.
 *
 * @param timeLeft how long this node is sure to be the only one sending
 */
public record Courier(Sender sender, Clock clock, Supplier<Duration> timeLeft) {

    /** @param failure what kept the last attempt from getting a response */
    public record Trip(List<Attempt> attempts, @Nullable Throwable failure) {
        public Attempt last() {
            return attempts.get(attempts.size() - 1);
        }
    }

    /** Never fails: whatever goes wrong is in the trip. */
    public Future<Trip> carry(Target target, String id, Request unsigned, List<String> secrets) {
        Instant start = clock.instant();
        Request request = Signing.sign(unsigned, id, target.signingSecrets(), start);
        return Future.succeededFuture()
                .compose(ready -> target.authorize(request))
                .compose(authorized -> send(target, authorized, secrets)
                        .compose(trip -> isUnauthorized(trip)
                                ? resend(target, request, authorized, secrets, trip)
                                : Future.succeededFuture(trip)))
                .otherwise(failure -> unsent(start, failure, secrets));
    }

    private static boolean isUnauthorized(Trip trip) {
        Response response = trip.last().response();
        return response != null && response.status() == 401;
    }

    private Future<Trip> resend(Target target, Request request, Authorized rejected, List<String> secrets, Trip first) {
        Instant start = clock.instant();
        return target.renew(request, rejected)
                .compose(renewed -> renewed.map(authorized -> send(target, authorized, secrets))
                        .orElse(Future.succeededFuture(new Trip(List.of(), null))))
                .otherwise(failure -> unsent(start, failure, secrets))
                .map(second -> new Trip(
                        Stream.concat(first.attempts().stream(), second.attempts().stream())
                                .toList(),
                        second.failure()));
    }

    private Future<Trip> send(Target target, Authorized authorized, List<String> secrets) {
        Instant start = clock.instant();
        Redactor redactor = new Redactor(
                Stream.concat(secrets.stream(), authorized.secrets().stream()).toList());
        Request request = authorized.request();
        Request shown = redactor.mask(new Request(request.method(), request.url(), request.headers(), ""));
        Duration timeout = target.limits().timeout();
        Future<Response> sending = timeLeft.get().compareTo(timeout) > 0
                ? sender.send(request, timeout)
                : Future.failedFuture("This node's lease ran short, so nothing was sent.");
        return sending.map(response -> new Trip(
                        List.of(new Attempt(
                                start,
                                millisSince(start),
                                shown,
                                redactor.mask(response),
                                null,
                                authorized.tokenCalls())),
                        null))
                .otherwise(failure -> new Trip(
                        List.of(new Attempt(
                                start,
                                millisSince(start),
                                shown,
                                null,
                                redactor.mask(describe(failure)),
                                authorized.tokenCalls())),
                        failure));
    }

    private Trip unsent(Instant start, Throwable failure, List<String> secrets) {
        List<TokenCall> calls = failure instanceof AuthFailure auth ? auth.tokenCalls() : List.of();
        return new Trip(
                List.of(new Attempt(
                        start, millisSince(start), null, null, new Redactor(secrets).mask(describe(failure)), calls)),
                failure);
    }

    private long millisSince(Instant start) {
        return Duration.between(start, clock.instant()).toMillis();
    }

    private static String describe(Throwable failure) {
        return requireNonNullElse(failure.getMessage(), failure.toString());
    }
}
