package dev.usher.app;

/** Keeps a command running until Ctrl-C or SIGTERM, then closes what it started. */
final class Foreground {
    private Foreground() {}

    static int run(AutoCloseable running, Runnable announce) throws InterruptedException {
        Parts parts = new Parts();
        parts.add(running);
        Runtime.getRuntime().addShutdownHook(new Thread(parts::close, "shutdown"));
        announce.run();
        Thread.currentThread().join();
        return 0;
    }
}
