package dev.usher.audience;

import dev.usher.pql.Outcome;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One profile's standing in one audience.
 *
 * @param recheckAt when time alone could next change it
 */
public record Membership(
        long profileId,
        String audienceId,
        Status status,
        Instant changedAt,
        @Nullable Instant recheckAt) {

    public enum Status {
        REALIZED,
        EXITED,
        /** Has never been a member. Stored only while there is a time to look again. */
        OUTSIDE
    }

    static Membership outside(long profileId, String audienceId) {
        return new Membership(profileId, audienceId, Status.OUTSIDE, Instant.EPOCH, null);
    }

    public boolean isMember() {
        return status == Status.REALIZED;
    }

    /** This very one if nothing differs. */
    Membership after(Outcome outcome, Instant now) {
        if (outcome.matches() == isMember()) {
            return Objects.equals(recheckAt, outcome.nextChange())
                    ? this
                    : new Membership(profileId, audienceId, status, changedAt, outcome.nextChange());
        }
        return new Membership(
                profileId,
                audienceId,
                outcome.matches() ? Status.REALIZED : Status.EXITED,
                now.truncatedTo(ChronoUnit.MILLIS),
                outcome.nextChange());
    }
}
