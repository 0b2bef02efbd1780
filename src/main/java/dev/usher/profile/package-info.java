/** What is known of a viewer: events, attributes and how they merge, viewing totals, and consent. */
@NullMarked
package dev.usher.profile;

import org.jspecify.annotations.NullMarked;
