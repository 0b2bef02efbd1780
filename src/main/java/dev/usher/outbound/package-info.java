/** Calls to other people's servers: the address guard, the HTTP client, and the masking of secrets. */
@NullMarked
package dev.usher.outbound;

import org.jspecify.annotations.NullMarked;
