/** The do-not-send register: who has refused what, kept by keyed hash so that it outlives their profile. */
@NullMarked
package dev.usher.register;

import org.jspecify.annotations.NullMarked;
