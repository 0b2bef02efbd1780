/** What comes in: the latest accepted, refused and quarantined events, and the simulator. */
@NullMarked
package dev.usher.console.events;

import org.jspecify.annotations.NullMarked;
