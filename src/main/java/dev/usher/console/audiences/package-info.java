/** Audiences: their pages, the visual builder and the PQL that it writes, and the export of members. */
@NullMarked
package dev.usher.console.audiences;

import org.jspecify.annotations.NullMarked;
