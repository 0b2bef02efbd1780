package dev.usher.collect.openavt;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.usher.collect.Inbound;
import dev.usher.collect.PlayerIdentities;
import dev.usher.journal.Mark;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.media.Details;
import dev.usher.media.Opening;
import dev.usher.media.PlayerEvent;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * The samples of one request, sorted into playbacks. A request comes from one player, and a metric names no playback,
 * so a metric goes with the event before it, or else with the first.
 */
final class Harvest {
    private static final int MAX_ATTRIBUTES = 200;
    private static final int MAX_METRIC_NAME_LENGTH = 128;
    private static final int MAX_PLAYBACKS = 500;

    private final Inbound request;
    private final List<Happening> events = new ArrayList<>();
    private final List<Sample> metrics = new ArrayList<>();
    private final Set<String> playbackIds = new HashSet<>();
    private int strays;

    private record Happening(String playbackId, Sample sample, PlayerEvent event, Map<String, Double> metrics) {
        PlayerEvent withMetrics() {
            PlayerEvent.Status was = requireNonNull(event.status());
            return new PlayerEvent(
                    event.type(),
                    event.at(),
                    event.playhead(),
                    event.qoe(),
                    event.details(),
                    new PlayerEvent.Status(
                            was.action(),
                            was.started(),
                            was.paused(),
                            was.buffering(),
                            was.seeking(),
                            was.inAdBreak(),
                            metrics));
        }
    }

    Harvest(Inbound request) {
        this.request = request;
    }

    /** Takes the sample, or refuses it whole. */
    void add(Sample sample) {
        Fields fields = sample.fields();
        if (fields.node().size() > MAX_ATTRIBUTES) {
            throw new BadInput(fields.path(), "has more than " + MAX_ATTRIBUTES + " attributes");
        }
        if (!sample.isEvent()) {
            for (String name : fields.names()) {
                if (name.length() > MAX_METRIC_NAME_LENGTH
                        || (fields.has(name) && Math.abs(fields.number(name)) > 1e15)) {
                    throw fields.bad(
                            name,
                            "must have a name of up to " + MAX_METRIC_NAME_LENGTH
                                    + " characters and a value of up to 15 digits");
                }
            }
            metrics.add(sample);
            return;
        }
        Optional<String> playbackId = sample.text("playbackId").or(() -> sample.text("streamId"));
        if (Actions.isSetUp(sample)) {
            return;
        } else if (playbackId.isEmpty()
                && sample.action().matches("MediaRequest|StreamLoad|Start|Ping|End|Stop|Next")) {
            throw fields.bad("playbackId", "is required on " + sample.action());
        } else if (playbackId.isEmpty()) {
            strays++;
            return;
        }
        PlayerEvent event = Actions.event(sample);
        // Read now, so that a fault in them is charged to this sample and not to the whole request.
        Actions.content(sample);
        identities(fields);
        if (playbackIds.size() == MAX_PLAYBACKS && !playbackIds.contains(playbackId.get())) {
            throw fields.bad(
                    "playbackId", "is one more than the " + MAX_PLAYBACKS + " playbacks that a request may hold");
        }
        playbackIds.add(playbackId.get());
        events.add(new Happening(playbackId.get(), sample, event, new TreeMap<>()));
    }

    private ObjectNode identities(Fields attributes) {
        PlayerIdentities identities = new PlayerIdentities();
        request.datastream()
                .openAvtIdentities()
                .forEach((attribute, code) -> identities.add(code, attributes, attribute, "ambiguous"));
        return identities.xdm();
    }

    boolean isEmpty() {
        return events.isEmpty();
    }

    Future<Mark> store() {
        events.sort(Comparator.comparingLong(happening -> happening.sample().at()));
        placeMetrics();
        Map<String, List<Happening>> byPlayback = events.stream()
                .collect(Collectors.groupingBy(Happening::playbackId, LinkedHashMap::new, Collectors.toList()));
        byPlayback.forEach((playbackId, its) -> request.open(
                request.playbackIds().derived(request.datastream().id(), "openavt\n" + playbackId),
                opening(its),
                its.stream().map(Happening::withMetrics).toList(),
                its.stream()
                        .map(happening -> happening.sample().action())
                        .distinct()
                        .limit(10)
                        .collect(Collectors.joining(", "))));
        int unplaced = strays + (events.isEmpty() ? metrics.size() : 0);
        if (unplaced > 0) {
            request.note(
                    "",
                    List.of(),
                    unplaced
                            + " samples were left out, since no playbackId in the request says which playback they belong to.");
        }
        return request.store();
    }

    private void placeMetrics() {
        metrics.sort(Comparator.comparingLong(Sample::at));
        int owner = 0;
        for (Sample metric : events.isEmpty() ? List.<Sample>of() : metrics) {
            while (owner + 1 < events.size() && events.get(owner + 1).sample().at() <= metric.at()) {
                owner++;
            }
            Map<String, Double> its = events.get(owner).metrics();
            metric.fields().names().stream()
                    .filter(metric.fields()::has)
                    .forEach(name -> its.merge(
                            name,
                            metric.fields().number(name),
                            (before, now) -> PlayerEvent.Status.combine(name, before, now)));
        }
    }

    private Opening opening(List<Happening> happenings) {
        ObjectNode attributes = Json.object();
        ObjectNode xdm = Json.object();
        for (Happening happening : happenings) {
            Sample sample = happening.sample();
            xdm.setAll(identities(sample.fields()));
            boolean fromAdTracker = Boolean.TRUE.equals(sample.flag("isAdsTracker"));
            for (String name : sample.fields().names()) {
                JsonNode value = sample.fields().node().get(name);
                boolean fits = attributes.size() < MAX_ATTRIBUTES || attributes.has(name);
                if (fits
                        && value.isValueNode()
                        && !value.isNull()
                        && name.length() <= MAX_METRIC_NAME_LENGTH
                        && (!fromAdTracker || name.startsWith("ad"))) {
                    attributes.set(name, value.isTextual() ? TextNode.valueOf(Sample.cut(value.asText())) : value);
                }
            }
        }
        Details content = Details.of(Actions.content(new Sample(0, Fields.of(attributes))));
        attributes.remove(request.datastream().openAvtIdentities().keySet()).remove(Sample.ACTION);
        return new Opening(request.datastream().id(), Opening.Mode.TELEMETRY, xdm, content, attributes);
    }
}
