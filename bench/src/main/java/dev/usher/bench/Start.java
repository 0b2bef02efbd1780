package dev.usher.bench;

import java.time.Duration;

/** The first start in an empty folder, which is the slowest, since it creates every table. */
record Start(Rig rig) {
    private static final Duration IDLE = Duration.ofSeconds(5);

    void measure() {
        double[] millis = new double[rig.runs().count()];
        double[] megabytes = new double[millis.length];
        for (int run = 0; run < millis.length; run++) {
            long start = System.nanoTime();
            try (Usher usher = rig.usher()) {
                millis[run] = (System.nanoTime() - start) / 1e6;
                usher.get("/readyz");
                Rig.pause(IDLE);
                megabytes[run] = usher.server.residentMegabytes();
            }
        }
        rig.report().atMost("Start to ready", Runs.median("Start, ms", millis), "ms", 3000);
        rig.report().atMost("Resident memory, idle", Runs.median("Idle, MB", megabytes), "MB", 250);
    }
}
