package dev.usher.bench;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Pings from open playbacks, which take turns in an order unrelated to the order in which they opened. */
final class Heartbeats {
    private static final int PLAYBACKS = 50_000;
    private static final int CHECKED = 20;
    private static final int PING_SECONDS = 10;
    private static final int BITRATE_STEP = 1000;
    /** Runs are this many times the usual length, so that each takes in the folding of pings that a busy server held. */
    private static final int LONGER = 4;

    private static final Duration REORDER_WINDOW = Duration.ofSeconds(5);
    private static final double STEADY_SHARE = 0.9;

    private final Rig rig;
    private final String[] paths = new String[PLAYBACKS];
    private final int[] order;
    /** The players' clocks run fast here, so they start as far behind as a right clock can be. */
    private final long startedAt =
            System.currentTimeMillis() - Duration.ofMinutes(55).toMillis();

    private int sent;

    Heartbeats(Rig rig) {
        this.rig = rig;
        List<Integer> shuffled =
                new ArrayList<>(IntStream.range(0, PLAYBACKS).boxed().toList());
        Collections.shuffle(shuffled, new Random(1));
        order = shuffled.stream().mapToInt(Integer::intValue).toArray();
    }

    void measure(boolean withBaseline) {
        double rate;
        try (Usher usher = rig.usher()) {
            open(usher);
            rate = new Runs(
                            rig.runs().count(),
                            rig.runs().length().multipliedBy(LONGER),
                            rig.runs().warmUp().dividedBy(2))
                    .warmMedian("Usher, pings/s", time -> flood(usher.server.port, time, usher::settle));
            steady(usher, rate * STEADY_SHARE);
            checkTimePlayed(usher);
        }
        if (withBaseline) {
            try (Server bare = Server.of(BareHandler.class)) {
                Runs brief = rig.runs().withWarmUp(rig.runs().warmUp().dividedBy(4));
                rig.report()
                        .ratio(
                                "Heartbeats, against a bare Vert.x handler",
                                rate,
                                brief.warmMedian("Bare handler, pings/s", time -> flood(bare.port, time, () -> {})),
                                0.35);
            }
        }
    }

    private String event(String type, int second) {
        return "{\"eventType\":\"" + type + "\",\"playerTime\":{\"playhead\":" + second + ",\"ts\":"
                + (startedAt + second * 1000L) + "}";
    }

    private void open(Usher usher) {
        String params = """
                ,"params":{"media.id":"final","media.length":86400,"media.contentType":"live","media.playerName":"tv",\
                "media.channel":"sport","visitor.marketingCloudUserId":"%s"}}""";
        new Traffic(
                        usher.server.port,
                        number -> new Traffic.Post(
                                "/api/v1/sessions", event("sessionStart", 0) + params.formatted(Viewers.ecid(number))),
                        (number, head) ->
                                paths[number] = Traffic.header(head, "location").orElseThrow() + "/events")
                .flood(PLAYBACKS, Traffic.CONNECTIONS);
        new Traffic(usher.server.port, number -> new Traffic.Post(paths[number], event("play", 0) + "}"))
                .flood(PLAYBACKS, Traffic.CONNECTIONS);
        usher.settle();
    }

    private Traffic pings(int port) {
        int first = sent;
        return new Traffic(port, number -> {
            int ping = first + number;
            int round = ping / PLAYBACKS + 1;
            String bitrate = ping % PLAYBACKS < CHECKED
                    ? ",\"qoeData\":{\"media.qoe.bitrate\":" + round * BITRATE_STEP + "}"
                    : "";
            return new Traffic.Post(
                    paths[order[ping % PLAYBACKS]], event("ping", round * PING_SECONDS) + bitrate + "}");
        });
    }

    /** The time runs until the journal is empty. */
    private double flood(int port, Duration time, Runnable settle) {
        long start = System.nanoTime();
        int count = pings(port).flood(time);
        sent += count;
        settle.run();
        return Runs.perSecond(count, System.nanoTime() - start);
    }

    /** A lag that grew would show in the time that it takes to catch up afterwards. */
    private void steady(Usher usher, double rate) {
        Duration time = rig.runs().length().multipliedBy(LONGER);
        Traffic traffic = pings(usher.server.port);
        long start = System.nanoTime();
        int count = traffic.pace(start, rate, () -> System.nanoTime() - start < time.toNanos());
        sent += count;
        usher.settle();
        double lagMillis = (System.nanoTime() - Traffic.due(start, rate, count)) / 1e6;
        rig.report()
                .add(
                        Report.text("Heartbeats, lag after %d s at %,.0f/s", time.toSeconds(), rate),
                        Report.text("%,.0f ms, %d refused", lagMillis, traffic.refused()),
                        "≤ 1,000 ms, none",
                        lagMillis <= 1000 && traffic.refused() == 0);
    }

    /** The end is dated at the start, so only the pings can tell how long a playback ran. Each counts in its average bitrate. */
    private void checkTimePlayed(Usher usher) {
        Rig.pause(REORDER_WINDOW);
        new Traffic(usher.server.port, turn -> new Traffic.Post(paths[order[turn]], event("sessionEnd", 1) + "}"))
                .flood(CHECKED, 1);
        for (int turn = 0; turn < CHECKED; turn++) {
            String events = "/admin/v1/profiles/ECID/" + Viewers.ecid(order[turn]) + "/events";
            Rig.await("a playback to close", () -> usher.get(events).findValue("timePlayed") != null);
            int played = usher.get(events).findValue("timePlayed").asInt();
            Rig.check(played == secondsPinged(turn), "A playback played " + played + " s, not " + secondsPinged(turn));
            int bitrate = usher.get(events).findValue("bitrateAverage").asInt();
            Rig.check(
                    bitrate == played / PING_SECONDS * BITRATE_STEP / 2,
                    "A ping is missing from the average bitrate " + bitrate);
        }
    }

    private int secondsPinged(int turn) {
        return (sent - turn + PLAYBACKS - 1) / PLAYBACKS * PING_SECONDS;
    }
}
