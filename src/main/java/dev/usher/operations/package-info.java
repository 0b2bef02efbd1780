/** What an operator needs: health, metrics, and backups. */
@NullMarked
package dev.usher.operations;

import org.jspecify.annotations.NullMarked;
