/** Settings: datastreams, identity namespaces, and who may do what. */
@NullMarked
package dev.usher.console.settings;

import org.jspecify.annotations.NullMarked;
