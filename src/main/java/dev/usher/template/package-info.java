/** The sandbox for users' Pebble templates: what they may use, how far they may go, and how values are escaped. */
@NullMarked
package dev.usher.template;

import org.jspecify.annotations.NullMarked;
