/** Destinations: the catalog with its presets, and the editors for a destination's template and documents. */
@NullMarked
package dev.usher.console.destinations;

import org.jspecify.annotations.NullMarked;
