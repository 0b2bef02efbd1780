/** Playback figures as charts, and the schedule of live programs. */
@NullMarked
package dev.usher.console.media;

import org.jspecify.annotations.NullMarked;
