/** A person's right to see their data and to have it erased. */
@NullMarked
package dev.usher.privacy;

import org.jspecify.annotations.NullMarked;
