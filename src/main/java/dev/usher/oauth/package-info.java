/** Authentication of outgoing calls: each activation's credentials, and the OAuth2 tokens obtained with them. */
@NullMarked
package dev.usher.oauth;

import org.jspecify.annotations.NullMarked;
