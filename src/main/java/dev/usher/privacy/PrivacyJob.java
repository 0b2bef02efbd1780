package dev.usher.privacy;

import dev.usher.activation.Forgetting;
import dev.usher.journal.Mark;
import dev.usher.xdm.Identity;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One action for one person.
 *
 * @param after it starts once the journal is past this, so that it covers all that was acknowledged before it
 * @param subject null once the job no longer needs to know who it was for
 */
record PrivacyJob(
        long sequence,
        String id,
        String requestId,
        String regulation,
        Action action,
        Status status,
        Mark after,
        String message,
        @Nullable Subject subject,
        Instant createdAt,
        Instant updatedAt) {

    enum Action {
        ACCESS,
        DELETE
    }

    enum Status {
        SUBMITTED,
        PROCESSING,
        COMPLETE
    }

    /** @param erased the profiles that are gone, and whose exits are on their way */
    record Subject(String key, List<Identity> identities, List<Forgetting.Person> erased) {}
}
