/** Adobe's Media Collection API, online and downloaded. */
@NullMarked
package dev.usher.collect.mediacollection;

import org.jspecify.annotations.NullMarked;
