/** Simulated viewers, who use a server through its public routes as real players and pages do. */
@NullMarked
package dev.usher.simulator;

import org.jspecify.annotations.NullMarked;
