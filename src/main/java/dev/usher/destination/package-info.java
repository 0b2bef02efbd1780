/** Destination SDK documents: where profiles go, how they are grouped, and the request they become. */
@NullMarked
package dev.usher.destination;

import org.jspecify.annotations.NullMarked;
