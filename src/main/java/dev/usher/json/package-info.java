/** Reading and writing JSON, with errors that name the field or the line and column. */
@NullMarked
package dev.usher.json;

import org.jspecify.annotations.NullMarked;
