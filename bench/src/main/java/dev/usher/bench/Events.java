package dev.usher.bench;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Event to webhook on one server: its rate, its latency, and its rate beside destinations that hang. */
final class Events {
    private static final int PACED_RATE = 1500;
    private static final int HANGING = 20;

    private final Rig rig;
    private double rate;

    Events(Rig rig) {
        this.rig = rig;
    }

    void measure(boolean withLatency, boolean withHanging) {
        try (Usher usher = rig.usher()) {
            String audience = usher.define(Viewers.RULE);
            Webhook.Inbox inbox = rig.webhook().inbox();
            usher.activate(audience, inbox.url());
            Viewers viewers = new Viewers(usher.server.port, inbox);
            // This rate is the measure of several others, and the compiler is still at work after the usual warm-up.
            rate = rig.runs()
                    .withWarmUp(rig.runs().warmUp().multipliedBy(2))
                    .warmMedian("Usher, events/s", viewers::flood);
            if (withLatency) {
                double p99 = rig.runs().median("p99, ms", () -> {
                    long end = System.nanoTime() + rig.runs().length().toNanos();
                    return viewers.p99Millis(PACED_RATE, () -> System.nanoTime() < end);
                });
                rig.report().atMost("Event to webhook at 1,500/s, p99", p99, "ms", 250);
            }
            if (withHanging) {
                besideHanging(usher, audience, viewers);
            }
        }
    }

    /** Measures it unless that has been done. */
    double rate() {
        if (rate == 0) {
            measure(false, false);
        }
        return rate;
    }

    void compare() {
        rig.report()
                .ratio(
                        "Event to webhook, against durable Camel",
                        rate(),
                        camel(rig.stores().database()),
                        3);
        rig.report().ratio("Event to webhook, against Camel in memory", rate(), camel(CamelRoute.IN_MEMORY), 0.5);
        try (WriteSet writes = new WriteSet(rig.stores().database())) {
            Runs brief = rig.runs().withWarmUp(rig.runs().warmUp().dividedBy(10));
            rig.report()
                    .ratio(
                            "Event to webhook, against the bare write set",
                            rate(),
                            brief.warmMedian("Write set, events/s", writes::write),
                            0.35);
        }
    }

    private double camel(String store) {
        Webhook.Inbox inbox = rig.webhook().inbox();
        try (Server camel = Server.of(CamelRoute.class, store, inbox.url(), rig.webhook().token)) {
            return rig.runs()
                    .withWarmUp(rig.runs().warmUp().multipliedBy(2).dividedBy(3))
                    .warmMedian("Camel, events/s", new Viewers(camel.port, inbox)::flood);
        }
    }

    /** Each is owed every profile that the healthy one gets. The rate alone is the mean of that before and after. */
    private void besideHanging(Usher usher, String audience, Viewers viewers) {
        int first = viewers.count();
        List<String> hanging = IntStream.range(0, HANGING)
                .mapToObj(number -> usher.activate(audience, rig.webhook().hangingUrl(number), false))
                .toList();
        double beside = rig.runs()
                .withWarmUp(rig.runs().warmUp().dividedBy(3))
                .warmMedian("Beside hanging ones, events/s", viewers::flood);
        Rig.check(rig.webhook().hung() >= HANGING, "The hanging destinations were not called");
        hanging.subList(1, HANGING).forEach(usher::delete);
        // What they are owed was kept: one that is mended gets all of it.
        Webhook.Inbox mended = rig.webhook().inbox();
        usher.patch(hanging.get(0), Map.of("customerData", Map.of("endpointUrl", mended.url())));
        usher.post(hanging.get(0) + "/resume", Map.of());
        IntStream.range(first, viewers.count()).forEach(mended::arrival);
        usher.delete(hanging.get(0));
        double after = rig.runs()
                .median("Alone again, events/s", () -> viewers.flood(rig.runs().length()));
        rig.report()
                .ratio("A healthy destination beside 20 hanging ones, against alone", beside, (rate + after) / 2, 0.9);
    }
}
