package dev.usher.testkit;

import java.time.Duration;

/** Someone who uses the player and the site. Each action happens at the kit's present, and returns once it has taken effect. */
public interface Viewer {
    /** The id in one of its namespaces. */
    String id(String namespace);

    /** Plays a title from its start to its end. */
    void watch(String titleId, Duration length);

    /** A viewing with more to say about it. */
    Viewing viewing(String titleId, Duration length);

    void viewPage(String name);

    /** Sends an event, given as a JSON object with its {@code eventType} and other XDM fields. */
    void send(String xdm);

    /** @param attributes a JSON object such as {@code {"plan": "premium"}} */
    void set(String attributes);

    /** In words: its events, why it is in each audience or not, and where it stands with each activation. */
    String trace();
}
