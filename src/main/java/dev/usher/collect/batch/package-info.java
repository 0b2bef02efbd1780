/** Adobe's batch ingestion: files that are uploaded first and then loaded together. */
@NullMarked
package dev.usher.collect.batch;

import org.jspecify.annotations.NullMarked;
