/** Which audiences go to which destination, how profiles map to it, and what it has yet to be told. */
@NullMarked
package dev.usher.activation;

import org.jspecify.annotations.NullMarked;
