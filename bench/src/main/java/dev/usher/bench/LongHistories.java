package dev.usher.bench;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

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
            String count = usher.define(purchases + ".count() = " + held);
            String sum = usher.define(purchases + ".sum(commerce.order.priceTotal) = " + held * PRICE);
            String any = usher.define(purchases);
            String inDollars = usher.define(
                    "xEvent[eventType = \"commerce.purchases\" and commerce.order.currencyCode = \"USD\"]");
            double rate = rig.runs()
                    .withWarmUp(rig.runs().warmUp().multipliedBy(2).dividedBy(3))
                    .warmMedian(held + " events held, events/s", time -> {
                        long start = System.nanoTime();
                        int sent = new Traffic(port, number -> Viewers.one(purchase(number))).flood(time);
                        usher.settle();
                        return Runs.perSecond(sent, System.nanoTime() - start);
                    });
            checkRealized(usher, Set.of(count, sum, any));
            new Traffic(
                            port,
                            viewer -> Viewers.one(
                                    purchase(viewer).replace("EUR", "USD").replace(":" + PRICE, ":1")))
                    .flood(VIEWERS, 32);
            usher.settle();
            checkRealized(usher, Set.of(count, any, inDollars));
            return rate;
        }
    }

    private static void checkRealized(Usher usher, Set<String> expected) {
        for (int viewer = 0; viewer < VIEWERS; viewer++) {
            Set<String> realized = usher.get("/admin/v1/profiles/ECID/" + Viewers.ecid(viewer))
                    .at("/segmentMembership/ups")
                    .propertyStream()
                    .filter(audience ->
                            audience.getValue().path("status").asText().equals("realized"))
                    .map(Map.Entry::getKey)
                    .collect(Collectors.toSet());
            Rig.check(realized.equals(expected), "A viewer is in " + realized + ", not " + expected);
        }
    }
}
