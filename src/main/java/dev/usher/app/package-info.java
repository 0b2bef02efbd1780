/** The command line, the settings, and the one place where everything is wired. */
@NullMarked
package dev.usher.app;

import org.jspecify.annotations.NullMarked;
