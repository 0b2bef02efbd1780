/** Stand-ins for partners: webhooks, an OAuth2 provider and a protected endpoint, which can be told to misbehave. */
@NullMarked
package dev.usher.mock;

import org.jspecify.annotations.NullMarked;
