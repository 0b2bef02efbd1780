package dev.usher.bench;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Set;

/** Purchases by viewers who hold as many events as a profile may, so that each one also pushes the oldest out. */
record LongHistories(Rig rig) {
    private static final int VIEWERS = 200;
    private static final int DEFAULT_HELD = 5000;
    private static final double PRICE = 2.5;

    void measure() {
        double few = rate(50);
        rig.report().ratio("Profiles holding 5,000 events against 50", rate(DEFAULT_HELD), few, 0.33);
    }

    private static String purchase(int number) {
        return "{\"xdm\":{\"eventType\":\"commerce.purchases\",\"commerce\":{\"order\":{\"priceTotal\":" + PRICE
                + ",\"currencyCode\":\"EUR\"}}," + Viewers.identityMap(number % VIEWERS) + "}}";
    }

    private double rate(int held) {
        try (Usher usher = new Usher(
                rig,
                List.of(),
                held == DEFAULT_HELD ? List.of() : List.of("--events-per-profile", String.valueOf(held)))) {
            int port = usher.server.port;
            new Traffic(port, number -> Viewers.bulk(number * Viewers.PER_BULK_REQUEST, LongHistories::purchase))
                    .flood(held * VIEWERS / Viewers.PER_BULK_REQUEST, 32);
            usher.settle();
            String purchases = "xEvent[eventType = \"commerce.purchases\" and timestamp occurs <= 30 days before now]";
            Set<String> matching = Set.of(
                    usher.define(purchases + ".count() = " + held),
                    usher.define(purchases + ".sum(commerce.order.priceTotal) = " + held * PRICE),
                    usher.define(purchases));
            usher.define("xEvent[eventType = \"commerce.purchases\" and commerce.order.currencyCode = \"USD\"]");
            double rate = rig.runs()
                    .withWarmUp(rig.runs().warmUp().multipliedBy(2).dividedBy(3))
                    .warmMedian(held + " events held, events/s", time -> {
                        long start = System.nanoTime();
                        int count = new Traffic(port, number -> Viewers.one(purchase(number))).flood(time);
                        usher.settle();
                        return Runs.perSecond(count, System.nanoTime() - start);
                    });
            for (int viewer = 0; viewer < VIEWERS; viewer++) {
                JsonNode memberships = usher.get("/admin/v1/profiles/ECID/" + Viewers.ecid(viewer))
                        .at("/segmentMembership/ups");
                Rig.check(
                        memberships.size() == matching.size()
                                && matching.stream()
                                        .allMatch(id -> memberships
                                                .path(id)
                                                .path("status")
                                                .asText()
                                                .equals("realized")),
                        "A viewer is in " + memberships);
            }
            return rate;
        }
    }
}
