package dev.usher.bench;

import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.concurrent.CompletableFuture;

/** One server in a small heap, as it grows to a million members and then sends them all to new activations. */
record ManyProfiles(Rig rig) {
    private static final int FEW = 100_000;
    private static final int MANY = 1_000_000;
    private static final int EVENTS_PER_RUN = 30_000;
    private static final int LIVE_RATE = 200;

    /** @param eventRate what a backfill is compared with; empty to leave it out */
    void measure(OptionalDouble eventRate) {
        try (Usher usher = new Usher(rig, List.of("-Xmx512m"), List.of())) {
            String audience = usher.define(Viewers.RULE);
            Webhook.Inbox inbox = rig.webhook().inbox();
            String activation = usher.activate(audience, inbox.url());
            Viewers viewers = new Viewers(usher.server.port, inbox);
            // Sent at full speed, these would be in before the JVM is warm, which would flatter the ratio.
            viewers.pace(
                    (double) (FEW - EVENTS_PER_RUN) / rig.runs().warmUp().toSeconds(),
                    rig.runs().warmUp());
            viewers.flood(EVENTS_PER_RUN);
            double few = rig.runs().median("From 100,000 profiles, events/s", () -> viewers.flood(EVENTS_PER_RUN));
            viewers.fillTo(MANY - EVENTS_PER_RUN);
            viewers.flood(EVENTS_PER_RUN);
            double many = rig.runs().median("From 1,000,000 profiles, events/s", () -> viewers.flood(EVENTS_PER_RUN));
            rig.report().ratio("1,000,000 profiles against 100,000, in a 512 MB heap", many, few, 0.7);
            usher.post(activation + "/pause", Map.of());
            eventRate.ifPresent(rate -> backfill(usher, audience, viewers, rate));
        }
    }

    /** Live events go to the very activation that is being filled. */
    private void backfill(Usher usher, String audience, Viewers viewers, double eventRate) {
        double[] rates = new double[rig.runs().count()];
        double[] latencies = new double[rates.length];
        for (int run = 0; run < rates.length; run++) {
            int members = viewers.count();
            Webhook.Inbox inbox = rig.webhook().inbox();
            viewers.expectAt(inbox);
            long start = System.nanoTime();
            String activation = usher.activate(audience, inbox.url());
            CompletableFuture<Long> done = CompletableFuture.supplyAsync(() -> viewers.lastArrival(0, members));
            latencies[run] = viewers.p99Millis(LIVE_RATE, () -> !done.isDone());
            rates[run] = Runs.perSecond(members, done.join() - start);
            usher.post(activation + "/pause", Map.of());
        }
        rig.report()
                .ratio(
                        "Backfill of 1,000,000 members, against event to webhook",
                        Runs.median("Backfill, profiles/s", rates),
                        eventRate,
                        2);
        rig.report().atMost("Live events at 200/s meanwhile, p99", Runs.median("Live p99, ms", latencies), "ms", 1000);
    }
}
