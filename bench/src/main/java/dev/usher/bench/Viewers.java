package dev.usher.bench;

import java.time.Duration;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Page views, one to a request, each by a new viewer with two ids that are spread as real ones are. */
final class Viewers {
    static final String RULE =
            "xEvent[eventType = \"web.webpagedetails.pageViews\" and web.webPageDetails.siteSection = \"sport\" and timestamp occurs <= 24 hours before now]";
    static final int PAGES = 100;
    static final int PER_BULK_REQUEST = 100;
    private static final long ONE_E18 = 1_000_000_000_000_000_000L;
    private static final int ONE_E8 = 100_000_000;

    private final int port;
    private Webhook.Inbox inbox;
    private int count;

    /** What became of an open-loop run. */
    record Paced(int offered, int refused, double seconds, double p99Millis) {}

    private record Offer(int first, long start, double rate, int events) {}

    Viewers(int port, Webhook.Inbox inbox) {
        this.port = port;
        this.inbox = inbox;
    }

    /** 38 digits, of which the last eight are the viewer's number. */
    static String ecid(int viewer) {
        SplittableRandom random = new SplittableRandom(viewer);
        return random.nextLong(ONE_E18, 9 * ONE_E18) + "" + random.nextLong(1000, 10_000)
                + random.nextInt(100_000, 1_000_000) + (ONE_E8 + viewer);
    }

    static int numberIn(String ecid) {
        return Integer.parseInt(ecid, ecid.length() - 8, ecid.length(), 10);
    }

    static String email(int viewer) {
        byte[] hash = new byte[32];
        new SplittableRandom(~viewer).nextBytes(hash);
        return HexFormat.of().formatHex(hash);
    }

    static String identityMap(int viewer) {
        return "\"identityMap\":{\"ECID\":[{\"id\":\"" + ecid(viewer)
                + "\",\"primary\":true}],\"Email_LC_SHA256\":[{\"id\":\"" + email(viewer) + "\"}]}";
    }

    static String event(int viewer) {
        int page = viewer % PAGES;
        return "{\"xdm\":{\"eventType\":\"web.webpagedetails.pageViews\",\"web\":{\"webPageDetails\":{\"name\":\"page-"
                + page + "\",\"siteSection\":\"sport\",\"URL\":\"https://www.example.com/sport/page-" + page + "\"}},"
                + identityMap(viewer) + "}}";
    }

    static Traffic.Post one(String event) {
        return new Traffic.Post("/ee/v2/interact?datastreamId=default", "{\"event\":" + event + "}");
    }

    static Traffic.Post bulk(int first, IntFunction<String> event) {
        return new Traffic.Post(
                "/ee/v2/collect?datastreamId=default",
                IntStream.range(first, first + PER_BULK_REQUEST)
                        .mapToObj(event)
                        .collect(Collectors.joining(",", "{\"events\":[", "]}")));
    }

    int count() {
        return count;
    }

    void expectAt(Webhook.Inbox other) {
        inbox = other;
    }

    /** Events a second, from the first request until the last viewer has reached the webhook. */
    double flood(Duration time) {
        int first = count;
        long start = System.nanoTime();
        count += new Traffic(port, number -> one(event(first + number))).flood(time);
        return Runs.perSecond(count - first, lastArrival(first, count) - start);
    }

    double flood(int events) {
        int first = count;
        long start = System.nanoTime();
        new Traffic(port, number -> one(event(first + number))).flood(events, Traffic.CONNECTIONS);
        count += events;
        return Runs.perSecond(events, lastArrival(first, count) - start);
    }

    /** Like {@link #flood}, in bulk requests. */
    double fillTo(int total) {
        long start = System.nanoTime();
        int first = count;
        int requests = Math.max(0, total - first) / PER_BULK_REQUEST;
        new Traffic(port, number -> bulk(first + number * PER_BULK_REQUEST, Viewers::event)).flood(requests, 32);
        count += requests * PER_BULK_REQUEST;
        return Runs.perSecond(count - first, lastArrival(first, count) - start);
    }

    /** Open loop, in bulk requests. Returns once all that was acknowledged has arrived. */
    Paced paceInBulk(double rate, Duration time) {
        int first = count;
        BitSet acknowledged = new BitSet();
        Traffic traffic = new Traffic(
                port,
                number -> bulk(first + number * PER_BULK_REQUEST, Viewers::event),
                (number, head) -> acknowledged.set(number * PER_BULK_REQUEST, (number + 1) * PER_BULK_REQUEST));
        long start = System.nanoTime();
        int offered = PER_BULK_REQUEST
                * traffic.pace(start, rate / PER_BULK_REQUEST, () -> System.nanoTime() - start < time.toNanos());
        return arrived(new Offer(first, start, rate, offered), traffic.refused() * PER_BULK_REQUEST, acknowledged);
    }

    long lastArrival(int from, int to) {
        return IntStream.range(from, to).mapToLong(inbox::arrival).max().orElse(0);
    }

    Paced pace(double rate, Duration time) {
        long end = System.nanoTime() + time.toNanos();
        return pace(rate, () -> System.nanoTime() < end);
    }

    /** A latency counts from when the request was due, however late it left. */
    Paced pace(double rate, BooleanSupplier goOn) {
        int first = count;
        BitSet acknowledged = new BitSet();
        Traffic traffic =
                new Traffic(port, number -> one(event(first + number)), (number, head) -> acknowledged.set(number));
        long start = System.nanoTime();
        int offered = traffic.pace(start, rate, goOn);
        return arrived(new Offer(first, start, rate, offered), traffic.refused(), acknowledged);
    }

    private Paced arrived(Offer offer, int refused, BitSet acknowledged) {
        double seconds = (System.nanoTime() - offer.start()) / 1e9;
        count += offer.events();
        long[] latencies = acknowledged.stream()
                .mapToLong(number ->
                        inbox.arrival(offer.first() + number) - Traffic.due(offer.start(), offer.rate(), number))
                .sorted()
                .toArray();
        return new Paced(
                offer.events(), refused, seconds, latencies[(int) Math.ceil(latencies.length * 0.99) - 1] / 1e6);
    }

    /** Fails if anything was refused, since that would leave the slowest out. */
    double p99Millis(double rate, BooleanSupplier goOn) {
        Paced paced = pace(rate, goOn);
        Rig.check(paced.refused() == 0, paced.refused() + " events were refused");
        return paced.p99Millis();
    }
}
