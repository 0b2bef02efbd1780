/** Namespaces, and the link graph that makes identities seen together one profile. */
@NullMarked
package dev.usher.identity;

import org.jspecify.annotations.NullMarked;
