/** The test kit's other half: its interfaces, carried out on a server in the test's own JVM. */
@NullMarked
package dev.usher.embedded;

import org.jspecify.annotations.NullMarked;
