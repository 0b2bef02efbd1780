/** The delivery viewer: the live list, one delivery in full, and replay. */
@NullMarked
package dev.usher.console.deliveries;

import org.jspecify.annotations.NullMarked;
