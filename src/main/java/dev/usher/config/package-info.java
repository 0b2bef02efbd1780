/** A server's set-up as a folder of files, to export and to apply. */
@NullMarked
package dev.usher.config;

import org.jspecify.annotations.NullMarked;
