/** File import: uploads, reading files as people save them, and loading their rows into datasets. */
@NullMarked
package dev.usher.importer;

import org.jspecify.annotations.NullMarked;
