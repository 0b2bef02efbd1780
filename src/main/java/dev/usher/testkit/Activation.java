package dev.usher.testkit;

import java.util.List;

/**
 * Audiences on their way to a destination. A wait that fails throws {@link AssertionError} with the viewer's trace, which
 * says at what stage it stopped and why.
 */
public interface Activation {
    String id();

    /** Waits until the viewer is a member and the destination has accepted the news, and returns the delivery. */
    Delivery awaitEntered(Viewer viewer, Audience audience);

    /** Waits until the destination has accepted that the viewer left, opted out or is suppressed. */
    Delivery awaitExited(Viewer viewer, Audience audience);

    /** Waits until the latest delivery with this viewer has failed, and is parked or waits for a retry. */
    Delivery awaitFailed(Viewer viewer);

    /** Fails if anything about the viewer was sent or is queued to be. */
    void assertNothingSent(Viewer viewer);

    /** The deliveries that were attempted so far, oldest first. */
    List<Delivery> deliveries();
}
