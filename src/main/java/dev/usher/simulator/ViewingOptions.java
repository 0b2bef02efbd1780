package dev.usher.simulator;

import dev.usher.json.BadInput;
import java.util.Set;

/**
 * How one viewing goes.
 *
 * @param seconds how much of the title is played; a viewer who plays it all completes it, and 0 gives up before the start
 */
public record ViewingOptions(Api api, Title title, int seconds, Set<Feature> features) {
    /** With its ads and pauses, a longer one would look like a player with a wrong clock. */
    public static final int MAX_SECONDS = 3000;

    public enum Api {
        MEDIA_COLLECTION,
        MEDIA_EDGE,
        OPEN_AVT,
        DOWNLOADED
    }

    public enum Feature {
        ADS,
        CHAPTERS,
        BUFFERING,
        PAUSE,
        ERROR
    }

    public ViewingOptions {
        if (seconds < 0 || seconds > Math.min(MAX_SECONDS, title.seconds())) {
            throw new BadInput("seconds", "must be from 0 to " + Math.min(MAX_SECONDS, title.seconds()));
        }
    }

    /** The whole of an on-demand title, with nothing in the way. */
    public static ViewingOptions whole(Api api, Title title) {
        return new ViewingOptions(api, title, title.seconds(), Set.of());
    }
}
