/** Measures the packaged jar beside baselines, on loopback, and checks what arrived. */
@NullMarked
package dev.usher.bench;

import org.jspecify.annotations.NullMarked;
