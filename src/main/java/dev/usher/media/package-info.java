/** Playbacks: the state machine that every player protocol feeds, its metrics, and live schedules. */
@NullMarked
package dev.usher.media;

import org.jspecify.annotations.NullMarked;
