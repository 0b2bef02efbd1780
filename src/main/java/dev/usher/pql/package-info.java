/** The Profile Query Language: reads rules as text or JSON, evaluates them, and explains the result. */
@NullMarked
package dev.usher.pql;

import org.jspecify.annotations.NullMarked;
