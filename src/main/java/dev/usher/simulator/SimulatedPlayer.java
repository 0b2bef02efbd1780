package dev.usher.simulator;

import dev.usher.collect.MediaEventType;
import java.time.Instant;
import java.util.Map;

/** Sends the steps of one viewing, one after another, by one of the players' APIs. */
abstract sealed class SimulatedPlayer permits CollectionPlayer, EdgePlayer, OpenAvtPlayer {
    final Server server;
    final Map<String, String> identities;
    private final Title title;
    private final Instant start;

    SimulatedPlayer(Server server, Map<String, String> identities, Title title, Instant start) {
        this.server = server;
        this.identities = identities;
        this.title = title;
        this.start = start;
    }

    static SimulatedPlayer of(Server server, Map<String, String> identities, ViewingOptions options, Instant start) {
        return switch (options.api()) {
            case MEDIA_COLLECTION ->
                new CollectionPlayer(server, identities, options.title(), start, CollectionPlayer.Sending.AT_ONCE);
            case DOWNLOADED ->
                new CollectionPlayer(server, identities, options.title(), start, CollectionPlayer.Sending.AT_THE_END);
            case MEDIA_EDGE -> new EdgePlayer(server, identities, options.title(), start);
            case OPEN_AVT -> new OpenAvtPlayer(server, identities, options.title(), start);
        };
    }

    abstract void send(Script.Step step);

    Instant time(Script.Step step) {
        return start.plusSeconds(step.second());
    }

    /** On a live channel, the second of the day. */
    long playhead(Script.Step step) {
        return title.isLive() ? (start.getEpochSecond() + step.played()) % Title.DAY : step.played();
    }

    static boolean isLast(Script.Step step) {
        return step.type().equals("sessionComplete") || step.type().equals("sessionEnd");
    }

    static MediaEventType kind(Script.Step step) {
        return MediaEventType.ALL.stream()
                .filter(kind -> kind.name().equals(step.type()))
                .findFirst()
                .orElseThrow();
    }
}
