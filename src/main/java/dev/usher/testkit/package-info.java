/** The JUnit 5 test kit's public API. It travels in a jar of its own, so it uses only the JDK and JUnit. */
@NullMarked
package dev.usher.testkit;

import org.jspecify.annotations.NullMarked;
