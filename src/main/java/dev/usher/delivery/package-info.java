/** Freezing batches into requests, sending them, retrying, and recording every attempt. */
@NullMarked
package dev.usher.delivery;

import org.jspecify.annotations.NullMarked;
