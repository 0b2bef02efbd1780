/** Audiences and who is in them, kept live as events arrive and time passes. */
@NullMarked
package dev.usher.audience;

import org.jspecify.annotations.NullMarked;
