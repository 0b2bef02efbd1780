/** Profiles: the search, and one viewer's identities, attributes, history and trace. */
@NullMarked
package dev.usher.console.profiles;

import org.jspecify.annotations.NullMarked;
