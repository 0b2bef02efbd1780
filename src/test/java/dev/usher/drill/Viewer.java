package dev.usher.drill;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Json;
import dev.usher.testing.Client;
import dev.usher.testing.Site;
import dev.usher.xdm.Event;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One viewer's script, and what must follow from it, worked out without Usher. The viewer switches an opt-in on and off
 * from a device and under their own ids, which are linked only part-way through, and watches something in between.
 */
final class Viewer {
    static final String RULE = "xEvent[eventType = \"switch\"].topN(timestamp, 1).head().enabled = true";
    static final String SUPPRESSION_RULE = "excluded = true";
    static final int EVENTS = 20;
    private static final String SWITCH_PATH = "/ee/v2/interact?datastreamId=default";
    private static final int SWITCHES = 10;
    private static final int PINGS = EVENTS - SWITCHES - 3;
    private static final int PING_SECONDS = 10;

    /** Kafka may apply a no after a later yes, and it wins if a slow clock could explain the gap between them. */
    private static final Duration BETWEEN_SWITCHES = Event.MAX_CLOCK_SKEW.multipliedBy(2);

    final String ecid;
    private final Person person;
    private final Choices choices;
    private final Deque<Supplier<Step>> steps = new ArrayDeque<>();
    private final List<String> switchIds = new ArrayList<>();
    private final int[] bitrates;
    private boolean enabled;
    private String playbackPath;
    private int switchesSent;
    private Instant barredSince;

    record Step(String path, Object body) {}

    Viewer(int number, Instant start, Random random) {
        ecid = "device" + number;
        person = Person.draw(number, random);
        bitrates = random.ints(PINGS + 1, 1, 90).map(hundreds -> hundreds * 100).toArray();
        choices = Choices.draw(SWITCHES, random);
        int recordAt = random.nextInt(SWITCHES);
        for (int i = 0; i < SWITCHES; i++) {
            enabled = random.nextBoolean();
            switchIds.add(number + "-" + i);
            if (i == recordAt) {
                person.record(random)
                        .ifPresent(record -> steps.add(() -> new Step("/admin/v1/records", List.of(record))));
            }
            ObjectNode xdm = Site.identified(identitiesAt(i, random).toArray(String[]::new))
                    .put("_id", switchIds.get(i))
                    .put("eventType", "switch")
                    .put("enabled", enabled)
                    .put(
                            "timestamp",
                            start.minus(BETWEEN_SWITCHES.multipliedBy(SWITCHES - i))
                                    .toString());
            choices.answerAt(i)
                    .ifPresent(answer -> xdm.withObject("/consents/share").put("val", answer));
            steps.add(() -> new Step(SWITCH_PATH, Map.of("event", Map.of("xdm", xdm))));
            int index = i;
            steps.add(() -> playerStep(index, start));
        }
    }

    /**
     * Kafka keeps the order only of events with the same first identity. So a sign-in leads with the device, and a yes
     * names all of the person's ids: applied before the sign-in, one id alone would not be known to be the refuser's.
     */
    private List<String> identitiesAt(int index, Random random) {
        List<String> own = person.ids(random);
        if (index == choices.signInAt()) {
            return Stream.concat(Stream.of("ECID:" + ecid), own.stream()).toList();
        } else if (choices.answerAt(index).equals(Optional.of("y"))) {
            return own;
        }
        boolean onDevice = index == choices.noAt() ? choices.onDevice() : random.nextBoolean();
        return List.of(onDevice ? "ECID:" + ecid : own.get(random.nextInt(own.size())));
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

    int stepsLeft() {
        return steps.size();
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
            switchesSent += next().path().equals(SWITCH_PATH) ? 1 : 0;
            steps.remove();
        } else if (reply.status() != 429 && reply.status() != 503) {
            throw new AssertionError("Unexpected reply " + reply.status() + ": " + reply.text());
        }
        return acknowledged;
    }

    /** Whether a no that is never taken back has been sent with the sign-in, and is not yet known to have taken effect. */
    boolean awaitsOptOut() {
        return choices.endsInRefusal()
                && barredSince == null
                && switchesSent > Math.max(choices.noAt(), choices.signInAt());
    }

    /** An event commits with its effects, so one that shows in the profile has had them. */
    void saw(JsonNode events, Instant now) {
        if (events.findValuesAsText("_id")
                .containsAll(List.of(switchIds.get(choices.noAt()), switchIds.get(choices.signInAt())))) {
            barredSince = now;
        }
    }

    Checker.Standing standing() {
        return new Checker.Standing(
                Stream.concat(Stream.of("ecid:" + ecid), person.targets().stream())
                        .toList(),
                person.homeTarget(),
                enabled,
                choices.endsInRefusal() || person.suppressed(),
                Optional.ofNullable(barredSince));
    }

    Checker.Expected expected() {
        return new Checker.Expected(
                switchIds,
                (PINGS + 1) * PING_SECONDS,
                IntStream.of(bitrates).average().orElseThrow());
    }
}
