/** Who may do what, and the key that protects secrets. */
@NullMarked
package dev.usher.access;

import org.jspecify.annotations.NullMarked;
