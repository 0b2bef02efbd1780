/** Sample deliveries sent to a user's endpoint, and a report of how it behaved. */
@NullMarked
package dev.usher.probe;

import org.jspecify.annotations.NullMarked;
