package dev.usher.collect.openavt;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Json;
import dev.usher.media.Details;
import dev.usher.media.PlayerEvent;
import dev.usher.media.PlayerEvent.Type;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Says what each OpenAVT action means for a playback. Any other action only brings the playback up to date. */
final class Actions {
    private static final Map<String, Type> TYPES = Map.ofEntries(
            Map.entry("QualityChangeUp", Type.BITRATE_CHANGE),
            Map.entry("QualityChangeDown", Type.BITRATE_CHANGE),
            Map.entry("Error", Type.ERROR),
            Map.entry("AdError", Type.ERROR),
            Map.entry("AdBreakBegin", Type.AD_BREAK_START),
            Map.entry("AdBreakFinish", Type.AD_BREAK_COMPLETE),
            Map.entry("AdBegin", Type.AD_START),
            Map.entry("AdFinish", Type.AD_COMPLETE),
            Map.entry("AdSkip", Type.AD_SKIP),
            Map.entry("End", Type.SESSION_COMPLETE),
            Map.entry("Stop", Type.SESSION_END),
            Map.entry("Next", Type.SESSION_END));

    /** Attributes that fill the {@code sessionDetails} field of the same name. */
    private static final List<String> SESSION_FIELDS =
            List.of("channel", "contentType", "streamType", "show", "season", "episode", "genre", "network", "rating");

    private Actions() {}

    /** These are about the player, and come before or between its playbacks. */
    static boolean isSetUp(Sample sample) {
        return sample.action().matches("TrackerInit|PlayerSet|PlayerReady");
    }

    static PlayerEvent event(Sample sample) {
        Type type = TYPES.getOrDefault(sample.action(), Type.STATUS);
        Double playhead = Boolean.TRUE.equals(sample.flag("isAdsTracker"))
                ? null
                : sample.thousandths("position").orElse(null);
        return new PlayerEvent(type, sample.at(), playhead, qoe(sample), details(sample, type), status(sample, type));
    }

    private static PlayerEvent.@Nullable Qoe qoe(Sample sample) {
        if (!sample.isAboutContent()) {
            return null;
        }
        Optional<Double> wait = sample.amount("timeSinceStreamLoad")
                .or(() -> sample.amount("timeSinceMediaRequest"))
                .filter(ms -> sample.action().equals("Start"));
        return new PlayerEvent.Qoe(
                sample.thousandths("bitrate").orElse(null),
                null,
                sample.amount("fps").orElse(null),
                wait.orElse(null));
    }

    private static PlayerEvent.Status status(Sample sample, Type type) {
        String action = sample.action();
        // A buffer's end repeats the flags of its beginning, and the end of a playback has none worth having.
        boolean believed = sample.isAboutContent() && !action.equals("BufferFinish") && !type.ends();
        Function<String, @Nullable Boolean> flag = name -> believed ? sample.flag(name) : null;
        Boolean inAdBreak =
                type == Type.AD_BREAK_START || type == Type.AD_BREAK_COMPLETE ? null : sample.flag("inAdBreakBlock");
        return new PlayerEvent.Status(
                action,
                action.equals("Start") ? Boolean.TRUE : flag.apply("inPlaybackBlock"),
                block(sample, "Pause", flag.apply("inPauseBlock")),
                block(sample, "Buffer", flag.apply("inBufferBlock")),
                block(sample, "Seek|Forward|Rewind", flag.apply("inSeekBlock")),
                Boolean.FALSE.equals(inAdBreak) && !sample.isAboutContent() ? null : inAdBreak,
                Map.of());
    }

    /** What the action itself says of a block outranks the flag. */
    private static @Nullable Boolean block(Sample sample, String names, @Nullable Boolean flag) {
        String action = sample.action();
        if (action.matches((sample.isAboutContent() ? "" : "Ad") + "(" + names + ")(Begin|Finish)")) {
            return action.endsWith("Begin");
        }
        return flag == null && action.equals("Start") ? Boolean.FALSE : flag;
    }

    private static @Nullable Details details(Sample sample, Type type) {
        ObjectNode xdm = Json.object();
        if (type == Type.ERROR) {
            xdm.put("name", sample.text("errorDescription").orElse("unknown"))
                    .put("source", sample.action().equals("Error") ? "player" : "external");
        } else if (type == Type.AD_BREAK_START) {
            sample.text("adRoll").ifPresent(roll -> xdm.put("friendlyName", roll));
            xdm.put("offset", Math.round(sample.thousandths("position").orElse(0.0)));
        } else if (type == Type.AD_START) {
            xdm.put("name", sample.text("adId").or(() -> sample.text("adTitle")).orElse("unknown"));
            Map.of(
                            "adTitle",
                            "friendlyName",
                            "adAdvertiserName",
                            "advertiser",
                            "adCreativeId",
                            "creativeID",
                            "trackerTarget",
                            "playerName")
                    .entrySet()
                    .stream()
                    .sorted(Map.Entry.comparingByKey())
                    .forEach(names -> sample.text(names.getKey()).ifPresent(text -> xdm.put(names.getValue(), text)));
            sample.thousandths("adDuration").ifPresent(seconds -> putLength(xdm, seconds));
        }
        return xdm.isEmpty() ? null : Details.of(xdm);
    }

    /** The {@code sessionDetails} that these attributes tell. */
    static ObjectNode content(Sample attributes) {
        ObjectNode xdm = Json.object();
        // A stream's query string is often a token that differs for each viewer.
        attributes
                .text("contentId")
                .or(() -> attributes.text("source").map(url -> url.replaceFirst("(?s)\\?.*", "")))
                .or(() -> attributes.text("title"))
                .ifPresent(id -> xdm.put("name", id));
        attributes.text("title").ifPresent(title -> xdm.put("friendlyName", title));
        attributes.text("trackerTarget").ifPresent(player -> xdm.put("playerName", player));
        attributes
                .thousandths("duration")
                .filter(seconds -> seconds > 0)
                .ifPresent(seconds -> putLength(xdm.put("contentType", "VOD"), seconds));
        SESSION_FIELDS.forEach(name -> attributes.text(name).ifPresent(text -> xdm.put(name, text)));
        return xdm;
    }

    private static void putLength(ObjectNode xdm, double seconds) {
        if (seconds == Math.rint(seconds)) {
            xdm.put("length", (long) seconds);
        } else {
            xdm.put("length", seconds);
        }
    }
}
