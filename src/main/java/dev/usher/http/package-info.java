/** What every route shares: roles, body limits, replies and errors. */
@NullMarked
package dev.usher.http;

import org.jspecify.annotations.NullMarked;
