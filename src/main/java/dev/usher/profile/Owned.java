package dev.usher.profile;

import dev.usher.xdm.Identity;

/** An event or record with the identity it belongs to. */
record Owned<T>(Identity owner, T value) {}
