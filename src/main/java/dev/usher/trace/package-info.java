/** Answers "I sent an event; why did nothing arrive?" for one profile, stage by stage. */
@NullMarked
package dev.usher.trace;

import org.jspecify.annotations.NullMarked;
