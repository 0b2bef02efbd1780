/** The web UI: what its pages share. Each area of it has a package below this one. */
@NullMarked
package dev.usher.console;

import org.jspecify.annotations.NullMarked;
