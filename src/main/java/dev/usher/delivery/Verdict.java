package dev.usher.delivery;

import java.time.Instant;

/** What to do with a delivery after one attempt. */
sealed interface Verdict {
    record Delivered() implements Verdict {}

    /** @param holdsLane whether the destination asked for the wait, which then applies to all of the lane */
    record RetryAt(Instant when, boolean holdsLane, String reason) implements Verdict {}

    /** @param patience how many refusals in a row its family may meet before all of it is taken to be bad */
    record Refused(int patience, String reason) implements Verdict {}

    record Parked(String reason) implements Verdict {}

    /** The delivery stays open, and goes out when the lane resumes. */
    record Paused(boolean needsReconnect, String reason) implements Verdict {}
}
