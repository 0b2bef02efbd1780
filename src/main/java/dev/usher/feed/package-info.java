/** The analytics feed: a datastream's events, forwarded to a webhook by the delivery engine. */
@NullMarked
package dev.usher.feed;

import org.jspecify.annotations.NullMarked;
