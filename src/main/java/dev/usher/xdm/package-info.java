/** The values that flow through Usher: events, records, identities and field paths. */
@NullMarked
package dev.usher.xdm;

import org.jspecify.annotations.NullMarked;
