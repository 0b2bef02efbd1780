package dev.usher.drill;

import static org.assertj.core.api.Assertions.assertThat;

import dev.usher.testing.Client;
import dev.usher.testing.Site;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Plays the viewers' scripts, a few hundred at a time, sending each event until it is acknowledged. */
final class Generator implements AutoCloseable {
    private static final int SENDERS = 12;
    private static final int AT_ONCE = 400;

    private final Supplier<Client> nodes;
    private final Queue<Viewer> toCome;
    private final BlockingQueue<Viewer> playing = new LinkedBlockingQueue<>();
    private final Semaphore allowance = new Semaphore(0);
    private final AtomicInteger acknowledged = new AtomicInteger();
    private final AtomicInteger resent = new AtomicInteger();
    private final AtomicReference<Throwable> failure = new AtomicReference<>();
    private final ExecutorService senders = Executors.newFixedThreadPool(SENDERS);

    Generator(Supplier<Client> nodes, List<Viewer> viewers) {
        this.nodes = nodes;
        toCome = new ConcurrentLinkedQueue<>(viewers);
        Stream.generate(toCome::poll).limit(Math.min(AT_ONCE, viewers.size())).forEach(playing::add);
        IntStream.range(0, SENDERS).forEach(i -> senders.execute(this::send));
    }

    void allow(int events) {
        allowance.release(events);
    }

    private void send() {
        try {
            while (!Thread.interrupted()) {
                allowance.acquire();
                Viewer viewer = playing.take();
                while (!tryOnce(viewer) && !senders.isShutdown()) {
                    resent.incrementAndGet();
                    Fault.last(Duration.ofMillis(100));
                }
                if (viewer.awaitsOptOut()) {
                    lookAt(viewer);
                }
                Optional.ofNullable(viewer.isDone() ? toCome.poll() : viewer).ifPresent(playing::add);
                acknowledged.incrementAndGet();
            }
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        } catch (RuntimeException | AssertionError e) {
            failure.compareAndSet(null, e);
        }
    }

    private boolean tryOnce(Viewer viewer) {
        Viewer.Step step = viewer.next();
        try {
            return viewer.heard(nodes.get().within(Duration.ofSeconds(2)).post(step.path(), step.body()));
        } catch (UncheckedIOException noAnswer) {
            return false;
        }
    }

    private void lookAt(Viewer viewer) {
        try {
            Client.Response reply =
                    nodes.get().within(Duration.ofSeconds(1)).get(Site.profilePath("ECID:" + viewer.ecid) + "/events");
            if (reply.status() == 200) {
                viewer.saw(reply.json(), Instant.now());
            }
        } catch (UncheckedIOException expected) {
            // It is looked at again after its next step.
        }
    }

    int acknowledged() {
        assertThat(failure.get()).isNull();
        return acknowledged.get();
    }

    int resent() {
        return resent.get();
    }

    @Override
    public void close() {
        senders.shutdownNow();
    }
}
