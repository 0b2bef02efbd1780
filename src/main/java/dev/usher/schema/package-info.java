/** The Schema Registry: XDM classes, field groups, data types, schemas and descriptors, and checking data against them. */
@NullMarked
package dev.usher.schema;

import org.jspecify.annotations.NullMarked;
