/** The console's pages for datasets, imports and queries. */
@NullMarked
package dev.usher.console.data;

import org.jspecify.annotations.NullMarked;
