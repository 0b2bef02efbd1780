/** Connections, transactions, migrations, and the few differences between SQLite and PostgreSQL. */
@NullMarked
package dev.usher.db;

import org.jspecify.annotations.NullMarked;
