package dev.usher.bench;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/**
 * Twice what the server can take, whatever it answers. Events come 100 to a request: one by one, a sender that shares
 * the machine is slowed down with the server, and never reaches that rate.
 */
record Overload(Rig rig) {
    private static final Duration TIME = Duration.ofMinutes(2);
    private static final double ALLOWED_GROWTH = 1.25;
    private static final double PACE_KEPT = 0.95;
    private static final int WARM_UP_EVENTS = 250_000;
    private static final int CAPACITY_EVENTS = 100_000;

    void measure() {
        try (Usher usher = rig.usher()) {
            Viewers viewers = usher.viewers();
            viewers.fillTo(WARM_UP_EVENTS);
            double capacity = viewers.fillTo(WARM_UP_EVENTS + CAPACITY_EVENTS);
            CompletableFuture<double[]> peaks =
                    CompletableFuture.supplyAsync(() -> new double[] {peak(usher), peak(usher)});
            Viewers.Paced paced = viewers.paceInBulk(2 * capacity, TIME);
            double[] megabytes = peaks.join();
            rig.report()
                    .add(
                            "Offered twice its capacity for 2 minutes",
                            Report.text(
                                    "%,.0f/s offered; %,d got 429; all %,d acknowledged arrived; at most %,.0f MB in the first minute and %,.0f MB in the second",
                                    paced.offered() / paced.seconds(),
                                    paced.refused(),
                                    paced.offered() - paced.refused(),
                                    megabytes[0],
                                    megabytes[1]),
                            "429s, bounded memory, nothing lost",
                            paced.offered() / paced.seconds() >= 2 * capacity * PACE_KEPT
                                    && paced.refused() > 0
                                    && megabytes[1] <= megabytes[0] * ALLOWED_GROWTH);
        }
    }

    /** Over half the time. */
    private static double peak(Usher usher) {
        double peak = 0;
        for (int second = 0; second < TIME.toSeconds() / 2; second++) {
            Rig.pause(Duration.ofSeconds(1));
            peak = Math.max(peak, usher.server.residentMegabytes());
        }
        return peak;
    }
}
