/** Datasets: their rows, refused records, mapping sets, look-ups and queries. */
@NullMarked
package dev.usher.dataset;

import org.jspecify.annotations.NullMarked;
