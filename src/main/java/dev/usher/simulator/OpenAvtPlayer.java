package dev.usher.simulator;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.collect.Datastream;
import dev.usher.json.BadInput;
import dev.usher.json.Json;
import java.time.Instant;
import java.util.Map;
import java.util.UUID;

/** Speaks as OpenAVT's InfluxDB backend does: a batch of lines every half minute, with no chapters. */
final class OpenAvtPlayer extends SimulatedPlayer {
    private static final int HARVEST_SECONDS = 30;
    private static final Map<String, String> ACTIONS = Map.ofEntries(
            Map.entry("sessionStart", "StreamLoad"),
            Map.entry("ping", "Ping"),
            Map.entry("pauseStart", "PauseBegin"),
            Map.entry("bufferStart", "BufferBegin"),
            Map.entry("bitrateChange", "QualityChangeDown"),
            Map.entry("error", "Error"),
            Map.entry("adBreakStart", "AdBreakBegin"),
            Map.entry("adStart", "AdBegin"),
            Map.entry("adComplete", "AdFinish"),
            Map.entry("adBreakComplete", "AdBreakFinish"),
            Map.entry("sessionComplete", "End"),
            Map.entry("sessionEnd", "Stop"));

    private final ObjectNode attributes;
    private final StringBuilder lines = new StringBuilder();
    private String onPlay = "Start";
    private int harvestedAt;

    OpenAvtPlayer(Server server, Map<String, String> identities, Title title, Instant start) {
        super(server, identities, title, start);
        String customer = identities.entrySet().stream()
                .filter(identity -> identity.getKey().equalsIgnoreCase("CRMID"))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElseThrow(
                        () -> new BadInput(
                                "An OpenAVT viewing needs a CRMID, which is the identity that the default datastream reads from it."));
        attributes = Json.object()
                .put("playbackId", UUID.randomUUID().toString())
                .put("userId", customer)
                .put("trackerTarget", "usher-simulator")
                .put("contentId", title.id())
                .put("title", title.name())
                .put("duration", title.seconds() * 1000L)
                .put("contentType", title.isLive() ? "live" : "VOD")
                .put("channel", title.channel())
                .put("show", title.show())
                .put("genre", title.genre());
    }

    @Override
    void send(Script.Step step) {
        String action = step.type().equals("play") ? onPlay : ACTIONS.get(step.type());
        if (action == null) {
            return;
        }
        onPlay = action.matches("PauseBegin|BufferBegin") ? action.replace("Begin", "Finish") : onPlay;
        lines.append("OAVT_EVENTS action=\"").append(action).append('"');
        fields(step)
                .properties()
                .forEach(field ->
                        lines.append(',').append(field.getKey()).append('=').append(field.getValue()));
        lines.append(' ').append(time(step).toEpochMilli()).append("000000\n");
        if (isLast(step) || step.second() - harvestedAt >= HARVEST_SECONDS) {
            server.post("/write?db=" + Datastream.DEFAULT_ID, lines.toString());
            lines.setLength(0);
            harvestedAt = step.second();
        }
    }

    private ObjectNode fields(Script.Step step) {
        JsonNode details = step.details();
        ObjectNode fields = attributes.deepCopy().put("position", playhead(step) * 1000);
        return switch (step.type()) {
            case "bitrateChange" ->
                fields.put("bitrate", details.path("bitrate").asLong() * 1000);
            case "error" -> fields.put("errorDescription", details.path("name").asText());
            case "adStart" ->
                fields.put("adId", details.path("name").asText())
                        .put("adTitle", details.path("friendlyName").asText())
                        .put("adAdvertiserName", details.path("advertiser").asText())
                        .put("adDuration", details.path("length").asLong() * 1000);
            default -> fields;
        };
    }
}
