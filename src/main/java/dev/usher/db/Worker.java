package dev.usher.db;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A thread that repeats one step for as long as the step finds work, then rests until it is woken or a pause is over. */
public final class Worker implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Worker.class);
    private static final Duration AFTER_FAILURE = Duration.ofSeconds(1);

    private final Thread thread;
    private final Semaphore wakeUps = new Semaphore(0);
    private final CountDownLatch closing = new CountDownLatch(1);

    /** @param step returns whether it may have more to do at once */
    public Worker(String name, Duration pause, BooleanSupplier step) {
        thread = new Thread(() -> repeat(step, pause), name);
        thread.setDaemon(true);
    }

    public Worker start() {
        thread.start();
        return this;
    }

    public void wake() {
        if (wakeUps.availablePermits() == 0) {
            wakeUps.release();
        }
    }

    private void repeat(BooleanSupplier step, Duration pause) {
        try {
            while (closing.getCount() > 0) {
                try {
                    if (!step.getAsBoolean()) {
                        wakeUps.tryAcquire(pause.toMillis(), TimeUnit.MILLISECONDS);
                    }
                } catch (RuntimeException | StackOverflowError | OutOfMemoryError e) {
                    LOG.error("{} failed and will try again", thread.getName(), e);
                    closing.await(AFTER_FAILURE.toMillis(), TimeUnit.MILLISECONDS);
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Waits for the step under way. */
    @Override
    public void close() {
        closing.countDown();
        wakeUps.release();
        try {
            thread.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
