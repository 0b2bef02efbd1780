package dev.usher.mock;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.tomakehurst.wiremock.extension.Parameters;
import com.github.tomakehurst.wiremock.extension.ServeEventListener;
import com.github.tomakehurst.wiremock.stubbing.ServeEvent;
import com.github.tomakehurst.wiremock.verification.LoggedRequest;
import dev.usher.outbound.Header;
import java.time.Clock;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/** Logs each request and keeps the latest, before the caller has its answer. */
final class Recorder implements ServeEventListener {
    private static final long MAX_KEPT_CHARS = 32_000_000;
    private static final int HEADER_CHARS = 1000;

    private final Clock clock;
    private final Consumer<Received> log;
    private final Deque<Received> kept = new ArrayDeque<>();
    private long keptChars;

    Recorder(Clock clock, Consumer<Received> log) {
        this.clock = clock;
        this.log = log;
    }

    @Override
    public String getName() {
        return "recorder";
    }

    @Override
    public synchronized void beforeResponseSent(ServeEvent event, Parameters parameters) {
        LoggedRequest request = event.getRequest();
        Received received = new Received(
                clock.instant().truncatedTo(ChronoUnit.MILLIS),
                request.getMethod().getName(),
                request.getUrl(),
                request.getHeaders().all().stream()
                        .flatMap(header -> header.values().stream().map(value -> new Header(header.key(), value)))
                        .toList(),
                new String(request.getBody(), UTF_8),
                event.getResponse().getStatus());
        kept.add(received);
        keptChars += received.body().length() + HEADER_CHARS;
        while (keptChars > MAX_KEPT_CHARS) {
            keptChars -= kept.remove().body().length() + HEADER_CHARS;
        }
        log.accept(received);
    }

    synchronized List<Received> all() {
        return List.copyOf(kept);
    }

    synchronized void clear() {
        kept.clear();
        keptChars = 0;
    }
}
