/** Which nodes are alive, and which of them may do what. */
@NullMarked
package dev.usher.cluster;

import org.jspecify.annotations.NullMarked;
