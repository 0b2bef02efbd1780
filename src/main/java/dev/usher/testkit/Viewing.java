package dev.usher.testkit;

import java.time.Duration;

/** A viewing being described. Each setting changes it and returns it; nothing is sent before {@link #play}. */
public interface Viewing {
    Viewing show(String name);

    Viewing genre(String name);

    Viewing channel(String name);

    /** With one ad before the title and one in its middle. */
    Viewing withAds();

    Viewing withBuffering();

    /** The viewer leaves after this much of the title. At most 50 minutes can be played. */
    Viewing stopAfter(Duration played);

    /** Reports all of it as a player would, so that it ends at the kit's present, and returns once it is closed. */
    void play();
}
