/** The overview: the pipeline stage by stage, and what needs attention. */
@NullMarked
package dev.usher.console.overview;

import org.jspecify.annotations.NullMarked;
