package dev.usher.drill;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Json;
import dev.usher.testing.Client;
import dev.usher.testing.Site;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * One viewer's script, and what must follow from it, worked out without Usher. The viewer switches an opt-in on and off
 * from two identities that are linked only part-way through, and watches something in between.
 */
final class Viewer {
    static final String RULE = "xEvent[eventType = \"switch\"].topN(timestamp, 1).head().enabled = true";
    static final int EVENTS = 20;
    private static final int SWITCHES = 10;
    private static final int PINGS = EVENTS - SWITCHES - 3;
    private static final int PING_SECONDS = 10;

    final String ecid;
    final String crmId;
    private final Deque<Supplier<Step>> steps = new ArrayDeque<>();
    private final List<String> switchIds = new ArrayList<>();
    private final int[] bitrates;
    private boolean enabled;
    private String playbackPath;

    record Step(String path, Object body) {}

    Viewer(int number, Instant start, Random random) {
        ecid = "device" + number;
        crmId = "person" + number;
        bitrates = random.ints(PINGS + 1, 1, 90).map(hundreds -> hundreds * 100).toArray();
        int linkAt = random.nextInt(SWITCHES);
        for (int i = 0; i < SWITCHES; i++) {
            enabled = random.nextBoolean();
            switchIds.add(number + "-" + i);
            String[] identities = i == linkAt
                    ? new String[] {"ECID:" + ecid, "CRMID:" + crmId}
                    : new String[] {random.nextBoolean() ? "ECID:" + ecid : "CRMID:" + crmId};
            ObjectNode xdm = Site.identified(identities)
                    .put("_id", switchIds.get(i))
                    .put("eventType", "switch")
                    .put("enabled", enabled)
                    .put("timestamp", start.plusSeconds(i).toString());
            steps.add(() -> new Step("/ee/v2/interact?datastreamId=default", Map.of("event", Map.of("xdm", xdm))));
            int index = i;
            steps.add(() -> playerStep(index, start));
        }
    }

    /** A start, a play, pings that each give a bitrate, and the completion. */
    private Step playerStep(int index, Instant start) {
        int second = Math.max(0, index - 1) * PING_SECONDS;
        ObjectNode body = Json.object()
                .put(
                        "eventType",
                        index == 0
                                ? "sessionStart"
                                : index == 1 ? "play" : index <= PINGS + 1 ? "ping" : "sessionComplete");
        body.putObject("playerTime")
                .put("playhead", second)
                .put("ts", start.plusSeconds(second).toEpochMilli());
        if (index == 0) {
            return new Step(
                    "/api/v1/sessions",
                    body.set(
                            "params",
                            Site.json(
                                    "{'media.id':'drill','media.length':10000,'media.contentType':'VOD','media.playerName':'drill','media.channel':'drill','visitor.marketingCloudUserId':'%s'}",
                                    ecid)));
        }
        if (index <= PINGS + 1) {
            body.putObject("qoeData").put("media.qoe.bitrate", bitrates[index - 1]);
        }
        return new Step(playbackPath + "/events", body);
    }

    boolean isDone() {
        return steps.isEmpty();
    }

    Step next() {
        return steps.element().get();
    }

    /** Moves on if the reply acknowledges the step. A completion that is sent again may find its playback closed. */
    boolean heard(Client.Response reply) {
        boolean acknowledged = reply.status() / 100 == 2 || (reply.status() == 410 && steps.size() == 1);
        if (acknowledged) {
            playbackPath = reply.status() == 201 ? reply.header("Location") : playbackPath;
            steps.remove();
        } else if (reply.status() != 429 && reply.status() != 503) {
            throw new AssertionError("Unexpected reply " + reply.status() + ": " + reply.text());
        }
        return acknowledged;
    }

    Checker.Expected expected() {
        return new Checker.Expected(
                List.of("ecid:" + ecid, "crmid:" + crmId),
                enabled,
                switchIds,
                (PINGS + 1) * PING_SECONDS,
                IntStream.of(bitrates).average().orElseThrow());
    }
}
