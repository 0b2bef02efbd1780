/** Adobe's Edge Network: the server API, the Web SDK's routes and the Media Edge API. */
@NullMarked
package dev.usher.collect.edge;

import org.jspecify.annotations.NullMarked;
