package dev.usher.collect.openavt;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.collect.Gateway;
import dev.usher.collect.Inbound;
import dev.usher.collect.PlayerTimes;
import dev.usher.collect.Protocol;
import dev.usher.collect.Refusal;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** InfluxDB's {@code /write}, and the same events as JSON. Errors are in InfluxDB's shape. */
public record OpenAvtRoutes(Gateway gateway) implements Protocol {
    private static final int MAX_SAMPLES = 5000;

    public void mount() {
        gateway.post(
                "/write",
                this,
                Gateway.BATCH_BODY_LIMIT,
                request -> isJson(request.call().body()) ? json(request, "db") : lines(request));
        gateway.post("/openavt/v1/events", this, Gateway.BATCH_BODY_LIMIT, request -> json(request, "datastreamId"));
    }

    @Override
    public String title() {
        return "OpenAVT";
    }

    @Override
    public Reply refuse(Inbound request, Problem problem, Throwable cause) {
        boolean unknown = cause instanceof Refusal refusal && refusal.kind() == Refusal.Kind.UNKNOWN_DATASTREAM;
        return Reply.json(
                unknown ? 404 : problem.status(),
                Map.of("error", (unknown ? "database not found: " : "") + problem.detail()));
    }

    private static boolean isJson(byte[] body) {
        for (byte next : body) {
            if (next > ' ') {
                return next == '{' || next == '[';
            }
        }
        return false;
    }

    /**
     * Keeps the good lines beside a bad one, as InfluxDB does. The Android client sends a refused request again with
     * all that follows, so refusing the whole would silence that player for good.
     */
    private static Future<Reply> lines(Inbound request) {
        request.enter("db");
        Optional<String> precision = request.call().query("precision");
        precision.ifPresent(LineProtocol::checkPrecision);
        List<LineProtocol.Line> lines = LineProtocol.lines(request.call().body());
        checkCount(lines.size());
        Harvest harvest = new Harvest(request);
        List<String> faults = new ArrayList<>();
        for (LineProtocol.Line line : lines) {
            try {
                harvest.add(LineProtocol.parse(line.text(), precision, request.now()));
            } catch (BadInput e) {
                faults.add("unable to parse line " + line.number() + ": " + e.getMessage());
            }
        }
        return harvest.store().map(stored -> {
            if (!faults.isEmpty()) {
                throw new BadInput(
                        (harvest.isEmpty() ? "" : "partial write: ") + faults.get(0) + " dropped=" + faults.size());
            }
            return Reply.empty(204);
        });
    }

    /** Takes an event, an array of them, or {@code {events, metrics}}; all are stored or none. */
    private static Future<Reply> json(Inbound request, String datastreamParameter) {
        request.enter(datastreamParameter);
        JsonNode json = request.call().json();
        Fields body = Fields.of(json.isArray() ? Json.object().set("events", json) : json);
        List<Fields> events = body.has("events") || body.has("metrics") ? body.objects("events") : List.of(body);
        List<Fields> metrics = body.objects("metrics");
        checkCount(events.size() + metrics.size());
        Harvest harvest = new Harvest(request);
        for (Fields event : events) {
            Fields attributes = event.has("attributes") ? event.object("attributes") : event;
            ObjectNode fields = attributes
                    .node()
                    .deepCopy()
                    .put(Sample.ACTION, event.text(Sample.ACTION, 64))
                    .without("timestamp");
            harvest.add(new Sample(time(event, request.now()), new Fields(fields, attributes.path())));
        }
        for (Fields metric : metrics) {
            harvest.add(new Sample(
                    time(metric, request.now()),
                    new Fields(Json.object().put(metric.text("name"), metric.number("value")), metric.path())));
        }
        return harvest.store().map(Reply.empty(204));
    }

    private static long time(Fields sample, Instant now) {
        if (!sample.has("timestamp")) {
            return now.toEpochMilli();
        }
        double millis = sample.value("timestamp").isTextual()
                ? sample.instant("timestamp").getEpochSecond() * 1000.0
                        + sample.instant("timestamp").getNano() / 1_000_000
                : sample.number("timestamp");
        PlayerTimes.refuseSeconds(millis, sample, "timestamp");
        return Sample.checkTime(millis, sample.pathOf("timestamp"));
    }

    private static void checkCount(int samples) {
        if (samples > MAX_SAMPLES) {
            throw new Problem(413, "The request holds " + samples + " samples; the limit is " + MAX_SAMPLES + ".");
        }
    }
}
