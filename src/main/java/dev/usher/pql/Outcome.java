package dev.usher.pql;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The result of a rule for one profile.
 *
 * @param nextChange until this instant time alone cannot change the result; null if it never can. It is after the
 *     time of evaluation, and may be earlier than the real change but never later
 */
public record Outcome(boolean matches, @Nullable Instant nextChange) {}
