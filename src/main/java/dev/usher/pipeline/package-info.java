/** Runs the journal and the timers through the stages, one transaction at a time. It holds no rules of its own. */
@NullMarked
package dev.usher.pipeline;

import org.jspecify.annotations.NullMarked;
