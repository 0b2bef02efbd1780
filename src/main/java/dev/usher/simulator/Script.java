package dev.usher.simulator;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Json;
import dev.usher.simulator.ViewingOptions.Feature;
import java.util.ArrayList;
import java.util.List;

/** Writes out what a player reports during one viewing, in the words of Adobe's media APIs. */
final class Script {
    private static final int PING_SECONDS = 10;
    private static final int AD_SECONDS = 10;
    private static final List<String> ADVERTISERS = List.of("Quillby Tea", "Northfold Bikes", "Lumen & Larch");

    private final ViewingOptions options;
    private final List<Step> steps = new ArrayList<>();
    private int second;
    private int played;
    private int ads;

    /**
     * @param second since the viewing began
     * @param played seconds of content so far
     * @param details under XDM's names
     */
    record Step(String type, int second, int played, ObjectNode details) {}

    private Script(ViewingOptions options) {
        this.options = options;
    }

    static List<Step> of(ViewingOptions options) {
        Script script = new Script(options);
        script.write();
        return script.steps;
    }

    private void write() {
        Title title = options.title();
        say("sessionStart")
                .put("name", title.id())
                .put("friendlyName", title.name())
                .put("length", title.seconds())
                .put("contentType", title.isLive() ? "live" : "VOD")
                .put("playerName", "usher-simulator")
                .put("channel", title.channel())
                .put("show", title.show())
                .put("genre", title.genre());
        pass(1 + title.seconds() % 3, false);
        if (options.seconds() > 0) {
            adBreak();
            say("play");
            chapter(1, options.seconds() / 2);
            interruptions();
            chapter(2, options.seconds() - played);
        } else {
            error();
        }
        say(played == title.seconds() ? "sessionComplete" : "sessionEnd");
    }

    private void chapter(int index, int seconds) {
        boolean marked = options.features().contains(Feature.CHAPTERS);
        if (marked) {
            say("chapterStart")
                    .put("index", index)
                    .put("offset", played)
                    .put("length", seconds)
                    .put("friendlyName", "Part " + index);
        }
        pass(seconds, true);
        if (marked && (index == 1 || played == options.title().seconds())) {
            say("chapterComplete");
        }
    }

    private void interruptions() {
        if (options.features().contains(Feature.BUFFERING)) {
            say("bufferStart");
            pass(2 + played % 5, false);
            say("play");
            say("bitrateChange").put("bitrate", 1800);
        }
        error();
        if (options.features().contains(Feature.PAUSE)) {
            say("pauseStart");
            pass(8, false);
            say("play");
        }
        adBreak();
    }

    private void error() {
        if (options.features().contains(Feature.ERROR)) {
            say("error").put("name", "segment-timeout").put("source", "player");
        }
    }

    private void adBreak() {
        if (options.features().contains(Feature.ADS)) {
            int advertiser = (options.seconds() + ads++) % ADVERTISERS.size();
            say("adBreakStart").put("index", ads).put("offset", played);
            say("adStart")
                    .put("name", "ad-" + advertiser)
                    .put("friendlyName", ADVERTISERS.get(advertiser) + " spot")
                    .put("advertiser", ADVERTISERS.get(advertiser))
                    .put("length", AD_SECONDS)
                    .put("podPosition", 1)
                    .put("playerName", "usher-simulator");
            pass(AD_SECONDS, false);
            say("adComplete");
            say("adBreakComplete");
        }
    }

    private void pass(int seconds, boolean playing) {
        for (int i = 0; i < seconds; i++) {
            second++;
            played += playing ? 1 : 0;
            if (second % PING_SECONDS == 0) {
                say("ping");
            }
        }
    }

    private ObjectNode say(String type) {
        ObjectNode details = Json.object();
        steps.add(new Step(type, second, played, details));
        return details;
    }
}
