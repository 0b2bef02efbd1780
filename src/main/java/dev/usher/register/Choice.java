package dev.usher.register;

import dev.usher.xdm.Identity;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * An explicit yes or no. Any other answer changes nothing, and is no choice.
 *
 * @param only the one identity that it is about; null if it is about the person
 * @param at never later than its arrival, whatever the sender's clock said
 */
public record Choice(Purpose purpose, @Nullable Identity only, boolean yes, Instant at) {}
