/** Activations: the wizard that sets one up, and the pages that show how it is doing. */
@NullMarked
package dev.usher.console.activations;

import org.jspecify.annotations.NullMarked;
