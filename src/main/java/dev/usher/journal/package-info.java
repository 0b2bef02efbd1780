/** The durable inbound log: what was acknowledged and has yet to take effect. */
@NullMarked
package dev.usher.journal;

import org.jspecify.annotations.NullMarked;
