package dev.usher.media;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Json;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Quality of experience: buffering, stalls, bitrate and errors. */
@Stored
final class Quality {
    private static final int MAX_ERROR_IDS = 20;
    private static final int BUCKET_KBPS = 100;

    int buffers;
    long bufferMs;
    int rebuffers;
    long rebufferMs;
    int bitrateChanges;
    int initialErrors;
    int laterErrors;

    @Nullable
    Double timeToStartMs;

    private boolean rebuffering;
    private int stalls;
    private long stallMs;
    private double kbps;
    private double kbpsTimesMs;
    private long msWithBitrate;
    private double droppedFrames;
    private double framesPerSecond;
    private List<String> playerErrors = new ArrayList<>();
    private List<String> externalErrors = new ArrayList<>();

    void measure(PlayerEvent.Qoe qoe) {
        kbps = requireNonNullElse(qoe.kbps(), kbps);
        droppedFrames = requireNonNullElse(qoe.droppedFrames(), droppedFrames);
        framesPerSecond = requireNonNullElse(qoe.framesPerSecond(), framesPerSecond);
        // Players send 0 until they know.
        if (qoe.timeToStartMs() != null && qoe.timeToStartMs() > 0) {
            timeToStartMs = qoe.timeToStartMs();
        }
    }

    void played(long ms) {
        if (kbps > 0) {
            kbpsTimesMs += kbps * ms;
            msWithBitrate += ms;
        }
    }

    /** @param interrupts whether content was playing, as opposed to loading, paused or seeking */
    void startBuffering(boolean interrupts) {
        buffers++;
        rebuffering = interrupts;
        rebuffers += interrupts ? 1 : 0;
    }

    void buffered(long ms) {
        bufferMs += ms;
        rebufferMs += rebuffering ? ms : 0;
    }

    void stalled(long ms) {
        stalls++;
        stallMs += ms;
    }

    void error(JsonNode details, boolean initial) {
        initialErrors += initial ? 1 : 0;
        laterErrors += initial ? 0 : 1;
        List<String> ids = details.path("source").asText().equals("external") ? externalErrors : playerErrors;
        String id = details.path("name").asText();
        if (ids.size() < MAX_ERROR_IDS && !ids.contains(id)) {
            ids.add(id);
        }
    }

    ObjectNode xdm(boolean played) {
        int errors = initialErrors + laterErrors;
        ObjectNode qoe = Json.object()
                .put("isDroppedBeforeStart", !played)
                .put("bufferCount", buffers)
                .put("bufferTime", Milestone.seconds(bufferMs))
                .put("hasBufferImpactedStreams", buffers > 0)
                .put("stallCount", stalls)
                .put("stallTime", Milestone.seconds(stallMs))
                .put("hasStallImpactedStreams", stalls > 0)
                .put("errorCount", errors)
                .put("hasErrorImpactedStreams", errors > 0)
                .put("bitrateChangeCount", bitrateChanges)
                .put("hasBitrateChangeImpactedStreams", bitrateChanges > 0)
                .put("droppedFrames", Math.round(droppedFrames))
                .put("hasDroppedFrameImpactedStreams", droppedFrames > 0);
        if (timeToStartMs != null) {
            qoe.put("timeToStart", Math.round(timeToStartMs / 1000));
        }
        if (framesPerSecond > 0) {
            qoe.put("framesPerSecond", Math.round(framesPerSecond));
        }
        if (msWithBitrate > 0) {
            long average = Math.round(kbpsTimesMs / msWithBitrate);
            long bucket = average / BUCKET_KBPS * BUCKET_KBPS;
            qoe.put("bitrateAverage", average).put("bitrateAverageBucket", bucket + "-" + (bucket + BUCKET_KBPS - 1));
        }
        playerErrors.forEach(id -> qoe.withArrayProperty("playerSdkErrors").add(id));
        externalErrors.forEach(id -> qoe.withArrayProperty("externalErrors").add(id));
        return qoe;
    }
}
