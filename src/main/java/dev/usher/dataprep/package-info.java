/** Data Prep: the expression language, its functions, and mappings from one record to another. */
@NullMarked
package dev.usher.dataprep;

import org.jspecify.annotations.NullMarked;
