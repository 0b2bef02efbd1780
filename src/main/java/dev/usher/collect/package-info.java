/** The way in: datastreams, and what the inbound protocols in the packages below have in common. */
@NullMarked
package dev.usher.collect;

import org.jspecify.annotations.NullMarked;
